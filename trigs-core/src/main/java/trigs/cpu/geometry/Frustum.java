package trigs.cpu.geometry;

import trigs.api.Internal;
import trigs.backend.Shortcuts;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.math.Vec3;

/** One view in the forms that culling and projection use. */
@Internal
public final class Frustum {

    /** The Jacobian is taken no further outside the picture than this share of its size. */
    private static final double MARGIN = 0.15;

    /** A splat of full opacity falls to 1/255 at this many standard deviations. */
    static final double MAX_SIGMAS = 3.33;

    /** The blur alone reaches just under this many pixels. */
    static final double BLUR_REACH = 2;

    public final View view;
    public final Camera camera;
    /** Added to the diagonal of each 2D covariance, in square pixels. */
    final float blur;

    final Vec3 right;
    final Vec3 down;
    final Vec3 forward;
    final Vec3 translation;
    public final Vec3 centre;

    // The bounds of x / z and y / z in the Jacobian.
    final float minX;
    final float maxX;
    final float minY;
    final float maxY;

    /** [4][5]: a Gaussian can be drawn only if each row's product with (x, y, z, 1, largest scale) is positive. */
    final float[] sides = new float[20];

    public Frustum(View view) {
        this(view, Shortcuts.NONE.blur());
    }

    public Frustum(View view, float blur) {
        this.blur = blur;
        this.view = view;
        camera = view.camera();
        right = camera.pose().rotation().row0();
        down = camera.pose().rotation().row1();
        forward = camera.pose().forward();
        translation = camera.pose().translation();
        centre = camera.pose().centre();
        minX = (float) ((-MARGIN * camera.width() - camera.cx()) / camera.fx());
        maxX = (float) (((1 + MARGIN) * camera.width() - camera.cx()) / camera.fx());
        minY = (float) ((-MARGIN * camera.height() - camera.cy()) / camera.fy());
        maxY = (float) (((1 + MARGIN) * camera.height() - camera.cy()) / camera.fy());
        setSide(0, right, translation.x(), camera.fx(), camera.cx(), Math.max(-minX, maxX));
        setSide(1, right, translation.x(), -camera.fx(), camera.width() - camera.cx(), Math.max(-minX, maxX));
        setSide(2, down, translation.y(), camera.fy(), camera.cy(), Math.max(-minY, maxY));
        setSide(3, down, translation.y(), -camera.fy(), camera.height() - camera.cy(), Math.max(-minY, maxY));
    }

    private void setSide(int side, Vec3 axis, double offset, double focal, double pixelsToEdge, double maxSlope) {
        double edge = pixelsToEdge + BLUR_REACH;
        axis.times(focal).plus(forward.times(edge)).store(sides, 5 * side);
        sides[5 * side + 3] = (float) (focal * offset + edge * translation.z());
        sides[5 * side + 4] = (float) (MAX_SIGMAS * Math.abs(focal) * Math.hypot(1, maxSlope));
    }
}
