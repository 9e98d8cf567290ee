package trigs.init.tracking;

import trigs.math.Mat3;
import trigs.math.Vec3;

/** A rigid move: a turn about {@code centre}, as a rotation vector, and then a shift. */
record RigidTransform(Vec3 centre, Vec3 turn, Vec3 shift) {
    static RigidTransform none(Vec3 centre) {
        return new RigidTransform(centre, Vec3.ZERO, Vec3.ZERO);
    }

    Vec3 displacement(Vec3 point) {
        Vec3 arm = point.minus(centre);
        return Mat3.ofRotationVector(turn).times(arm).minus(arm).plus(shift);
    }

    /** The same move, described about another centre. */
    RigidTransform about(Vec3 other) {
        return new RigidTransform(other, turn, displacement(other));
    }

    /** The move over {@code factor} times as long, with the centre keeping its velocity. */
    RigidTransform times(double factor) {
        return new RigidTransform(centre, turn.times(factor), shift.times(factor));
    }
}
