package trigs.capture.decode;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import trigs.camera.Camera;
import trigs.capture.calibration.Distortion;
import trigs.image.Picture;
import trigs.math.Simd;

/** Redraws a lens's pictures as a pinhole camera in the same place would see them. */
final class Undistortion {
    static final int ONE = 256;
    static final int NO_SOURCE = -1;

    private final int width;
    private final Camera target;

    /** For each pixel, the top left of the four source pixels that it blends. */
    private final int[] corners;

    /** The shares of the right and of the lower pair, out of {@link #ONE}: right << 16 | lower. */
    private final int[] shares;

    private boolean everyPixelHasSource = true;

    /** The camera must be at least two pixels wide and high. */
    Undistortion(Camera camera, Distortion distortion, Camera target) {
        this.target = target;
        width = camera.width();
        int height = camera.height();
        corners = new int[target.width() * target.height()];
        // A vector may be loaded from the last pixel on.
        shares = new int[corners.length + Simd.LANES];
        double reach = Math.hypot(
                (target.width() + Math.abs(target.cx())) / target.fx(),
                (target.height() + Math.abs(target.cy())) / target.fy());
        double fold = distortion.foldRadius(reach);
        double[] bent = new double[2];
        double[] columns = new double[target.width()];
        Arrays.setAll(columns, column -> (column + 0.5 - target.cx()) / target.fx());
        for (int row = 0, pixel = 0; row < target.height(); row++) {
            double y = (row + 0.5 - target.cy()) / target.fy();
            for (int column = 0; column < target.width(); column++, pixel++) {
                double x = columns[column];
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
                    everyPixelHasSource = false;
                }
            }
        }
    }

    int sourceWidth() {
        return width;
    }

    Camera target() {
        return target;
    }

    int[] corners() {
        return corners;
    }

    int[] shares() {
        return shares;
    }

    Picture apply(Picture picture) {
        byte[] rgb = new byte[3 * corners.length];
        for (int channel = 0; channel < 3; channel++) {
            blend(picture.rgb(), channel * picture.pixels(), rgb, channel * corners.length);
        }
        return new Picture(target.width(), target.height(), rgb, validity(picture.valid()));
    }

    /** A pixel that has no source, or draws on one that is not valid, is not valid. Null stands for all valid. */
    byte @Nullable [] validity(byte @Nullable [] source) {
        if (source == null && everyPixelHasSource) {
            return null;
        }
        byte[] valid = new byte[corners.length];
        boolean all = true;
        for (int pixel = 0; pixel < corners.length; pixel++) {
            int at = corners[pixel];
            boolean sourced = at != NO_SOURCE
                    && (source == null
                            || (source[at] != 0
                                    && source[at + 1] != 0
                                    && source[at + width] != 0
                                    && source[at + width + 1] != 0));
            valid[pixel] = (byte) (sourced ? 1 : 0);
            all &= sourced;
        }
        return all ? null : valid;
    }

    private void blend(byte[] in, int inPlane, byte[] out, int outPlane) {
        for (int pixel = 0; pixel < corners.length; pixel++) {
            if (corners[pixel] != NO_SOURCE) {
                int at = inPlane + corners[pixel];
                int right = shares[pixel] >> 16;
                int lower = shares[pixel] & 0xffff;
                int above = (in[at] & 0xff) * (ONE - right) + (in[at + 1] & 0xff) * right;
                int below = (in[at + width] & 0xff) * (ONE - right) + (in[at + width + 1] & 0xff) * right;
                out[outPlane + pixel] = (byte) ((above * (ONE - lower) + below * lower + ONE * ONE / 2) >> 16);
            }
        }
    }

    private static int share(double fraction) {
        return Math.max(0, Math.min(ONE, (int) (fraction * ONE + 0.5)));
    }
}
