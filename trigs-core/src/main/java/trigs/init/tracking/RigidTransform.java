package trigs.init.tracking;

import trigs.math.Mat3;
import trigs.math.Vec3;

/** A rotation about {@code centre}, given as a rotation vector in radians, followed by a translation. */
record RigidTransform(Vec3 centre, Vec3 rotation, Vec3 translation) {
    static RigidTransform none(Vec3 centre) {
        return new RigidTransform(centre, Vec3.ZERO, Vec3.ZERO);
    }

    Vec3 displacement(Vec3 point) {
        Vec3 arm = point.minus(centre);
        return Mat3.ofRotationVector(rotation).times(arm).minus(arm).plus(translation);
    }

    /** The same transform, described about another centre. */
    RigidTransform about(Vec3 other) {
        return new RigidTransform(other, rotation, displacement(other));
    }

    /** The transform over {@code factor} times as long, with the centre keeping its velocity. */
    RigidTransform times(double factor) {
        return new RigidTransform(centre, rotation.times(factor), translation.times(factor));
    }
}
