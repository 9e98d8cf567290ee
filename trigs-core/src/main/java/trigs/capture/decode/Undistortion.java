package trigs.capture.decode;

import trigs.camera.Camera;
import trigs.capture.calibration.Distortion;
import trigs.image.Picture;

/** Redraws a lens's pictures as a pinhole camera with the same focal length and principal point would see them. */
final class Undistortion {
    private static final int ONE = 256;
    private static final int NO_SOURCE = -1;

    private final int width;

    /** For each pixel, the top left of the four source pixels that it blends. */
    private final int[] corners;

    /** The shares of the right and of the lower pair, out of {@link #ONE}: right << 16 | lower. */
    private final int[] shares;

    /** The camera must be at least two pixels wide and high. */
    Undistortion(Camera camera, Distortion distortion) {
        width = camera.width();
        int height = camera.height();
        corners = new int[width * height];
        shares = new int[corners.length];
        double reach = Math.hypot(
                (width + Math.abs(camera.cx())) / camera.fx(), (height + Math.abs(camera.cy())) / camera.fy());
        double fold = distortion.foldRadius(reach);
        double[] bent = new double[2];
        for (int row = 0, pixel = 0; row < height; row++) {
            double y = (row + 0.5 - camera.cy()) / camera.fy();
            for (int column = 0; column < width; column++, pixel++) {
                double x = (column + 0.5 - camera.cx()) / camera.fx();
                distortion.bend(x, y, bent);
                double u = camera.fx() * bent[0] + camera.cx();
                double v = camera.fy() * bent[1] + camera.cy();
                if (u >= 0 && u <= width && v >= 0 && v <= height && x * x + y * y <= fold * fold) {
                    int left = Math.min(width - 2, (int) (u - 0.5));
                    int top = Math.min(height - 2, (int) (v - 0.5));
                    corners[pixel] = top * width + left;
                    shares[pixel] = share(u - 0.5 - left) << 16 | share(v - 0.5 - top);
                } else {
                    corners[pixel] = NO_SOURCE;
                }
            }
        }
    }

    /** A pixel that has no source, or draws on one that is not valid, is not valid. */
    Picture apply(Picture picture) {
        byte[] rgb = new byte[picture.rgb().length];
        for (int channel = 0; channel < 3; channel++) {
            blend(picture.rgb(), rgb, channel * corners.length);
        }
        byte[] valid = new byte[corners.length];
        boolean all = true;
        for (int pixel = 0; pixel < corners.length; pixel++) {
            int at = corners[pixel];
            boolean sourced = at != NO_SOURCE
                    && picture.isValid(at)
                    && picture.isValid(at + 1)
                    && picture.isValid(at + width)
                    && picture.isValid(at + width + 1);
            valid[pixel] = (byte) (sourced ? 1 : 0);
            all &= sourced;
        }
        return new Picture(width, picture.height(), rgb, all ? null : valid);
    }

    private void blend(byte[] in, byte[] out, int plane) {
        for (int pixel = 0; pixel < corners.length; pixel++) {
            if (corners[pixel] != NO_SOURCE) {
                int at = plane + corners[pixel];
                int right = shares[pixel] >> 16;
                int lower = shares[pixel] & 0xffff;
                int above = (in[at] & 0xff) * (ONE - right) + (in[at + 1] & 0xff) * right;
                int below = (in[at + width] & 0xff) * (ONE - right) + (in[at + width + 1] & 0xff) * right;
                out[plane + pixel] = (byte) ((above * (ONE - lower) + below * lower + ONE * ONE / 2) >> 16);
            }
        }
    }

    private static int share(double fraction) {
        return (int) Math.max(0, Math.min(ONE, Math.round(fraction * ONE)));
    }
}
