package trigs.features;

import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * The twelve numbers by which bundle adjustment changes a camera: a turn about the world's axes (3), the centre (3),
 * the logarithm of the focal length, the principal point in units of the longer side (2), k1, k2, and the
 * logarithm of fy / fx.
 */
final class CameraParameters {
    static final int COUNT = 12;
    static final int FOCAL = 6;
    static final int ASPECT = 11;

    private CameraParameters() {}

    static LensCamera changed(LensCamera camera, double[] change) {
        Camera c = camera.pinhole();
        Mat3 turn = Mat3.ofRotationVector(new Vec3(change[0], change[1], change[2]));
        Vec3 centre = c.pose().centre().plus(new Vec3(change[3], change[4], change[5]));
        double zoom = StrictMath.exp(change[FOCAL]);
        double side = Math.max(c.width(), c.height());
        return new LensCamera(
                new Camera(
                        c.width(),
                        c.height(),
                        c.fx() * zoom,
                        c.fy() * zoom * StrictMath.exp(change[ASPECT]),
                        c.cx() + side * change[7],
                        c.cy() + side * change[8],
                        Pose.at(centre, c.pose().rotation().times(turn))),
                camera.k1() + change[9],
                camera.k2() + change[10],
                camera.fisheye());
    }

    /** The change that leads from one camera to the other. */
    static double[] difference(LensCamera from, LensCamera to) {
        double[] q =
                from.pose().rotation().transposed().times(to.pose().rotation()).quaternion();
        Vec3 axial = new Vec3(q[1], q[2], q[3]);
        Vec3 turn = axial.unit().times(2 * StrictMath.atan(axial.length() / q[0]));
        Vec3 move = to.pose().centre().minus(from.pose().centre());
        Camera a = from.pinhole();
        Camera b = to.pinhole();
        double side = Math.max(a.width(), a.height());
        return new double[] {
            turn.x(),
            turn.y(),
            turn.z(),
            move.x(),
            move.y(),
            move.z(),
            StrictMath.log(b.fx() / a.fx()),
            (b.cx() - a.cx()) / side,
            (b.cy() - a.cy()) / side,
            to.k1() - from.k1(),
            to.k2() - from.k2(),
            StrictMath.log(b.fy() / b.fx() * a.fx() / a.fy())
        };
    }

    /**
     * Writes the derivatives of the pixel position of a world point by the parameters, [2][COUNT]. The derivatives by the point
     * are the negatives of those by the centre.
     */
    static void differentiate(LensCamera camera, Vec3 world, double[] jacobian) {
        Camera c = camera.pinhole();
        Vec3 p = c.pose().toCamera(world);
        double x = p.x() / p.z();
        double y = p.y() / p.z();
        double tangent = Math.sqrt(x * x + y * y) + 1e-12;
        double r = camera.fisheye() ? StrictMath.atan(tangent) : tangent;
        double r2 = r * r;
        // The lens magnifies by `gain` around the axis and by `slope` away from it.
        double gain = r / tangent * (1 + r2 * (camera.k1() + r2 * camera.k2()));
        double slope =
                (1 + r2 * (3 * camera.k1() + 5 * r2 * camera.k2())) / (camera.fisheye() ? 1 + tangent * tangent : 1);
        double radial = (slope - gain) / (tangent * tangent);
        Mat3 toWorld = c.pose().rotation().transposed();
        Vec3 offset = toWorld.times(p);
        for (int axis = 0; axis < 2; axis++) {
            double focal = axis == 0 ? c.fx() : c.fy();
            double own = axis == 0 ? x : y;
            double byX = radial * own * x + (axis == 0 ? gain : 0);
            double byY = radial * own * y + (axis == 1 ? gain : 0);
            Vec3 byPoint = toWorld.times(new Vec3(byX, byY, -byX * x - byY * y).times(focal / p.z()));
            Vec3 byTurn = offset.cross(byPoint);
            int row = axis * COUNT;
            for (int i = 0; i < 3; i++) {
                jacobian[row + i] = byTurn.get(i);
                jacobian[row + 3 + i] = -byPoint.get(i);
            }
            jacobian[row + FOCAL] = focal * gain * own;
            jacobian[row + 7 + axis] = Math.max(c.width(), c.height());
            jacobian[row + 8 - axis] = 0;
            jacobian[row + 9] = focal * own * r / tangent * r2;
            jacobian[row + 10] = focal * own * r / tangent * r2 * r2;
            jacobian[row + ASPECT] = axis * jacobian[row + FOCAL];
        }
    }
}
