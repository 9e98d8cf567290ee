package trigs.render;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** A smooth camera path through keyframes. */
public final class Flight {
    /**
     * A view to pass through, and the scene's time there.
     *
     * @param distance how far ahead the point lies that the camera looks at
     */
    public record Keyframe(Camera camera, double distance, double time) {
        Vec3 target() {
            return camera.pose().centre().plus(camera.pose().forward().times(distance));
        }
    }

    private Flight() {}

    /** Shots at the first keyframe's size. Each interval between two keyframes gets an equal share of the frames. */
    public static List<Shot> through(List<Keyframe> keys, int frames) {
        List<Shot> shots = new ArrayList<>();
        for (int frame = 0; frame < frames; frame++) {
            double position = (keys.size() - 1.0) * frame / Math.max(1, frames - 1);
            int interval = Math.min((int) position, keys.size() - 2);
            double share = position - interval;
            // Time is interpolated linearly, since a spline could run it backwards or move it between equal keyframes.
            double time = keys.get(interval).time()
                    + share
                            * (keys.get(interval + 1).time()
                                    - keys.get(interval).time());
            shots.add(Shot.numbered(frame, camera(keys, interval, share), time));
        }
        return shots;
    }

    /** The spline runs through the targets and the directions, not the eyes, so the camera circles its subject. */
    private static Camera camera(List<Keyframe> keys, int interval, double share) {
        Camera first = keys.get(0).camera();
        Vec3 target = spline(keys, interval, share, Keyframe::target);
        Vec3 logDistanceAndFocal = spline(
                keys,
                interval,
                share,
                key -> new Vec3(
                        Math.log(key.distance()),
                        Math.log(key.camera().fx() / key.camera().width()),
                        Math.log(key.camera().fy() / key.camera().fx())));
        Vec3 principalPoint = spline(
                keys,
                interval,
                share,
                key -> new Vec3(
                        key.camera().cx() / key.camera().width(),
                        key.camera().cy() / key.camera().height(),
                        0));
        Mat3 rotation = rotation(keys, interval, share);
        Pose pose = Pose.at(target.minus(rotation.row2().times(Math.exp(logDistanceAndFocal.x()))), rotation);
        double fx = first.width() * Math.exp(logDistanceAndFocal.y());
        return new Camera(
                first.width(),
                first.height(),
                fx,
                fx * Math.exp(logDistanceAndFocal.z()),
                principalPoint.x() * first.width(),
                principalPoint.y() * first.height(),
                pose);
    }

    private static Mat3 rotation(List<Keyframe> keys, int interval, double share) {
        double[] sum = new double[4];
        double[] previous = new double[4];
        for (int knot = 0; knot < 4; knot++) {
            double[] quaternion =
                    knot(keys, interval, knot).camera().pose().rotation().quaternion();
            double dot = 0;
            for (int i = 0; i < 4; i++) {
                dot += quaternion[i] * previous[i];
            }
            for (int i = 0; i < 4; i++) {
                // q and -q are the same rotation. The one nearer to the previous knot's makes the shorter turn.
                previous[i] = dot < 0 ? -quaternion[i] : quaternion[i];
                sum[i] += weight(knot, share) * previous[i];
            }
        }
        return Mat3.ofQuaternion(sum[0], sum[1], sum[2], sum[3]);
    }

    private static Vec3 spline(List<Keyframe> keys, int interval, double share, Function<Keyframe, Vec3> value) {
        return IntStream.range(0, 4)
                .mapToObj(knot -> value.apply(knot(keys, interval, knot)).times(weight(knot, share)))
                .reduce(Vec3.ZERO, Vec3::plus);
    }

    private static Keyframe knot(List<Keyframe> keys, int interval, int knot) {
        return keys.get(Math.max(0, Math.min(keys.size() - 1, interval - 1 + knot)));
    }

    /** The Catmull-Rom weight of one of four knots, at t from 0 (the second knot) to 1 (the third). */
    private static double weight(int knot, double t) {
        return switch (knot) {
            case 0 -> t * (-1 + t * (2 - t)) / 2;
            case 1 -> (2 + t * t * (3 * t - 5)) / 2;
            case 2 -> t * (1 + t * (4 - 3 * t)) / 2;
            default -> t * t * (t - 1) / 2;
        };
    }
}
