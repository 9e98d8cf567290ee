package trigs.init.tracking;

import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * How a point of a rigid body moves at one instant, per second.
 *
 * @param surge the acceleration beyond that of turning at {@code omega}, such as a thrown ball's fall
 */
public record RigidMotion(Vec3 position, Vec3 velocity, Vec3 omega, Vec3 surge) {
    /** Tracks are good to about this share of a pixel. */
    private static final double TRACK_NOISE = 0.2;

    public static RigidMotion resting(Vec3 position) {
        return new RigidMotion(position, Vec3.ZERO, Vec3.ZERO, Vec3.ZERO);
    }

    /** From a body's moves to {@code seconds} earlier and later. A surge too small to see is dropped as noise. */
    static RigidMotion between(
            RigidTransform before, RigidTransform after, double seconds, Vec3 point, double footprint) {
        Vec3 omega = after.turn().minus(before.turn()).times(0.5 / seconds);
        Vec3 back = before.displacement(point);
        Vec3 forth = after.displacement(point);
        Vec3 chord = forth.minus(back).times(0.5 / seconds);
        // A chord is shorter than its arc by a sixth of the squared angle.
        Vec3 velocity = chord.minus(omega.cross(omega.cross(chord)).times(seconds * seconds / 6));
        Vec3 sag = forth.plus(back).times(0.5).minus(omega.cross(velocity).times(seconds * seconds / 2));
        double trust = sag.dot(sag) / (sag.dot(sag) + Math.pow(TRACK_NOISE * footprint, 2));
        return new RigidMotion(point, velocity, omega, sag.times(2 * trust / (seconds * seconds)));
    }

    public Vec3 acceleration() {
        return omega.cross(velocity).plus(surge);
    }

    /** Of a nearby point of the same body. */
    public RigidMotion at(Vec3 point) {
        return new RigidMotion(point, velocity.plus(omega.cross(point.minus(position))), omega, surge);
    }

    /** Of the same point a short while later. */
    public RigidMotion after(double seconds) {
        Mat3 halfTurn = Mat3.ofRotationVector(omega.times(seconds / 2));
        Vec3 midway = halfTurn.times(velocity);
        Vec3 gained = surge.times(seconds);
        Vec3 travel = midway.plus(gained.times(0.5)).times(seconds);
        return new RigidMotion(position.plus(travel), halfTurn.times(midway).plus(gained), omega, surge);
    }
}
