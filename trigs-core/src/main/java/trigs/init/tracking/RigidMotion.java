package trigs.init.tracking;

import trigs.api.Internal;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * The motion of a point of a rigid body at one instant. Rates are per second.
 *
 * @param extraAcceleration the acceleration beyond the centripetal omega x velocity, such as a thrown ball's fall
 */
@Internal
public record RigidMotion(Vec3 position, Vec3 velocity, Vec3 omega, Vec3 extraAcceleration) {
    /** The typical error of tracking, in pixels. */
    private static final double TRACK_NOISE = 0.2;

    public static RigidMotion resting(Vec3 position) {
        return new RigidMotion(position, Vec3.ZERO, Vec3.ZERO, Vec3.ZERO);
    }

    /**
     * Takes central differences of a body's transforms to {@code seconds} earlier and later. The extra acceleration is
     * shrunk towards zero where its effect is no larger than the error of tracking.
     */
    static RigidMotion between(
            RigidTransform before, RigidTransform after, double seconds, Vec3 point, double pixelSize) {
        Vec3 omega = after.rotation().minus(before.rotation()).times(0.5 / seconds);
        Vec3 backward = before.displacement(point);
        Vec3 forward = after.displacement(point);
        Vec3 chord = forward.minus(backward).times(0.5 / seconds);
        // A chord is shorter than its arc by a sixth of the squared angle.
        Vec3 velocity = chord.minus(omega.cross(omega.cross(chord)).times(seconds * seconds / 6));
        Vec3 deviation =
                forward.plus(backward).times(0.5).minus(omega.cross(velocity).times(seconds * seconds / 2));
        double signalShare =
                deviation.dot(deviation) / (deviation.dot(deviation) + Math.pow(TRACK_NOISE * pixelSize, 2));
        return new RigidMotion(point, velocity, omega, deviation.times(2 * signalShare / (seconds * seconds)));
    }

    public Vec3 acceleration() {
        return omega.cross(velocity).plus(extraAcceleration);
    }

    /** The motion of a nearby point of the same body. */
    public RigidMotion at(Vec3 point) {
        return new RigidMotion(point, velocity.plus(omega.cross(point.minus(position))), omega, extraAcceleration);
    }

    /** The motion of the same point a short while later, by the midpoint rule. */
    public RigidMotion after(double seconds) {
        Mat3 halfRotation = Mat3.ofRotationVector(omega.times(seconds / 2));
        Vec3 midway = halfRotation.times(velocity);
        Vec3 gained = extraAcceleration.times(seconds);
        // The chord is shorter than its arc by a 24th of the squared angle.
        Vec3 chord = midway.plus(omega.cross(omega.cross(midway)).times(seconds * seconds / 24));
        Vec3 travel = chord.plus(gained.times(0.5)).times(seconds);
        return new RigidMotion(
                position.plus(travel), halfRotation.times(midway).plus(gained), omega, extraAcceleration);
    }
}
