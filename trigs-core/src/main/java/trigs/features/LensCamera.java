package trigs.features;

import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.math.Vec3;

/**
 * A camera with radial distortion. A ray at the angle a from the axis is seen at the radius r (1 + k1 r^2 + k2 r^4)
 * focal lengths, where r is tan a, or a itself for a fisheye: COLMAP's RADIAL and OPENCV_FISHEYE.
 */
public record LensCamera(Camera pinhole, double k1, double k2, boolean fisheye) {
    public static LensCamera of(Camera pinhole) {
        return new LensCamera(pinhole, 0, 0, false);
    }

    public Pose pose() {
        return pinhole.pose();
    }

    public LensCamera withPose(Pose pose) {
        return new LensCamera(pinhole.withPose(pose), k1, k2, fisheye);
    }

    /** The pixel position and the depth of a world point: u, v, z. */
    public Vec3 project(Vec3 world) {
        Vec3 p = pose().toCamera(world);
        double x = p.x() / p.z();
        double y = p.y() / p.z();
        double tangent = Math.sqrt(x * x + y * y) + 1e-12;
        double r = fisheye ? StrictMath.atan(tangent) : tangent;
        double gain = r / tangent * (1 + r * r * (k1 + r * r * k2));
        return new Vec3(pinhole.fx() * gain * x + pinhole.cx(), pinhole.fy() * gain * y + pinhole.cy(), p.z());
    }

    /** How far from (u, v) a world point is seen, in pixels; infinite if it is behind the camera. */
    public double error(Vec3 world, double u, double v) {
        Vec3 seen = project(world);
        double dx = seen.x() - u;
        double dy = seen.y() - v;
        return seen.z() > 0 ? Math.sqrt(dx * dx + dy * dy) : Double.POSITIVE_INFINITY;
    }

    /** The direction of a pixel in the camera's axes, at a length at which a pixel is about 1 / focal length wide. */
    public Vec3 ray(double u, double v) {
        double x = (u - pinhole.cx()) / pinhole.fx();
        double y = (v - pinhole.cy()) / pinhole.fy();
        double seen = Math.sqrt(x * x + y * y) + 1e-12;
        double r = seen;
        // Newton's method inverts the polynomial. The floor under the slope keeps it stable where the polynomial folds
        // back.
        for (int i = 0; i < 6 && (k1 != 0 || k2 != 0); i++) {
            double r2 = r * r;
            r -= (r * (1 + r2 * (k1 + r2 * k2)) - seen) / Math.max(0.2, 1 + r2 * (3 * k1 + 5 * r2 * k2));
        }
        double across = (fisheye ? StrictMath.sin(r) : r) / seen;
        return new Vec3(x * across, y * across, fisheye ? StrictMath.cos(r) : 1);
    }

    /** The unit direction of a pixel in the world. */
    public Vec3 direction(double u, double v) {
        return pose().rotation().transposed().times(ray(u, v)).unit();
    }
}
