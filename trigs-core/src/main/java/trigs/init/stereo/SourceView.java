package trigs.init.stereo;

import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** A view that a reference view is matched against. Its geometry is unpacked into floats for {@link PatchScorer}. */
final class SourceView {
    final int width;
    final int height;
    final int[] colours;
    final boolean[] mask;
    final int[] lumaPairs;

    /** [3][4]: from the reference view's (x / z, y / z, 1, 1 / z) to the source's homogeneous pixels. */
    final float[] homography = new float[12];

    /** The source camera's centre in the reference camera's frame. */
    final float[] eye = new float[3];

    /** The source camera's colour gain divided by the reference camera's. */
    final float[] gain = new float[3];

    /** The squared ratio of the focal lengths: the area of a reference pixel in the source, at equal distance. */
    final float zoom;

    SourceView(Projection reference, ImagePyramid image, Vec3 relativeGain) {
        Projection projection = image.projection;
        width = projection.width;
        height = projection.height;
        colours = image.colours;
        mask = image.mask;
        lumaPairs = image.lumaPairs();
        Mat3 rotation = projection.toPixels.times(reference.toWorld);
        Vec3 shift = projection.toPixels.times(reference.eye.minus(projection.eye));
        for (int row = 0; row < 3; row++) {
            rotation.row(row).store(homography, 4 * row);
            homography[4 * row + 3] = (float) shift.get(row);
        }
        reference.camera.pose().toCamera(projection.eye).store(eye, 0);
        relativeGain.store(gain, 0);
        zoom = (float) Math.pow(projection.focal / reference.focal, 2);
    }
}
