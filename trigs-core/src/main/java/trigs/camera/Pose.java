package trigs.camera;

import trigs.math.Mat3;
import trigs.math.Vec3;

/** World to camera: x right, y down, z forward. */
public record Pose(Mat3 rotation, Vec3 translation) {
    /** The pose of a camera at {@code eye} that faces {@code target} with {@code up} upwards in its picture. */
    public static Pose lookingAt(Vec3 eye, Vec3 target, Vec3 up) {
        Vec3 forward = target.minus(eye).unit();
        Vec3 right = forward.cross(up).unit();
        return at(eye, new Mat3(right, forward.cross(right), forward));
    }

    /** The rows of {@code rotation} are the camera's right, down and forward axes in the world. */
    public static Pose at(Vec3 centre, Mat3 rotation) {
        return new Pose(rotation, rotation.times(centre).times(-1));
    }

    /** The same pose in a world whose zero lies at {@code origin}. */
    public Pose relativeTo(Vec3 origin) {
        return origin.equals(Vec3.ZERO) ? this : new Pose(rotation, toCamera(origin));
    }

    public Vec3 toCamera(Vec3 world) {
        return rotation.times(world).plus(translation);
    }

    public Vec3 toWorld(Vec3 camera) {
        return rotation.transposed().times(camera.minus(translation));
    }

    public Vec3 centre() {
        return toWorld(Vec3.ZERO);
    }

    public Vec3 forward() {
        return rotation.row2();
    }
}
