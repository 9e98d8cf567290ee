package trigs.calibrate.outline;

import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * A camera as the search sees it. Its outlines lie on the plane z = 1 of a first guess at its lens.
 *
 * @param zoom its focal length over that of the guess
 * @param offset in seconds: true time = own time - offset
 */
record Eye(Pose pose, double zoom, double offset) {
    /** A turn about the world's axes (3), the centre (3), the logarithm of the zoom, and the offset. */
    static final int PARAMETERS = 8;

    static final int ZOOM = 6;
    static final int OFFSET = 7;

    Eye changed(double[] change, int at) {
        Mat3 turn = Mat3.ofRotationVector(new Vec3(change[at], change[at + 1], change[at + 2]));
        Vec3 centre = pose.centre().plus(new Vec3(change[at + 3], change[at + 4], change[at + 5]));
        return new Eye(
                Pose.at(centre, pose.rotation().times(turn)),
                zoom * StrictMath.exp(change[at + ZOOM]),
                offset + change[at + OFFSET]);
    }

    /** Turns a point of the plane into its direction in the world. */
    Mat3 toWorld() {
        Mat3 r = pose.rotation();
        return new Mat3(r.row0().times(1 / zoom), r.row1().times(1 / zoom), r.row2()).transposed();
    }

    /** Where a point of the world lies on the plane, as (x, y, depth). */
    Vec3 project(Vec3 world) {
        Vec3 p = pose.toCamera(world);
        return new Vec3(zoom * p.x() / p.z(), zoom * p.y() / p.z(), p.z());
    }

    /** The F with b' F a = 0 for the points a of this camera and b of the other. */
    Mat3 fundamental(Eye other) {
        Vec3 t = other.pose.centre().minus(pose.centre()).unit();
        Mat3 cross = new Mat3(new Vec3(0, -t.z(), t.y()), new Vec3(t.z(), 0, -t.x()), new Vec3(-t.y(), t.x(), 0));
        return other.toWorld().transposed().times(cross).times(toWorld());
    }

    /** The angle in radians between two cameras' orientations. */
    double turnTo(Eye other) {
        return Turns.angle(pose.rotation(), other.pose.rotation());
    }
}
