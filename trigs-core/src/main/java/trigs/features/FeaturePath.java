package trigs.features;

import java.util.Arrays;
import trigs.math.Vec3;

/**
 * The path of a moving feature through a few frames of one camera.
 *
 * @param feature as it was found, in one of the frames
 * @param times of the frames, ascending, in seconds on the camera's own clock
 * @param positions in pixels, as (x, y, 0)
 */
record FeaturePath(Feature feature, double[] times, Vec3[] positions) {
    boolean covers(double time) {
        return time >= times[0] - 1e-9 && time <= times[times.length - 1] + 1e-9;
    }

    /** The parabola through the three nearest frames' {@code values}, of which there is one for each frame. */
    Vec3 at(Vec3[] values, double time) {
        int found = Arrays.binarySearch(times, time);
        int after = Math.max(1, Math.min(times.length - 1, found < 0 ? -found - 1 : found));
        int nearest = time - times[after - 1] < times[after] - time ? after - 1 : after;
        int i = Math.max(1, Math.min(times.length - 2, nearest));
        double a = times[i - 1];
        double b = times[i];
        double c = times[i + 1];
        return values[i - 1]
                .times((time - b) * (time - c) / ((a - b) * (a - c)))
                .plus(values[i].times((time - a) * (time - c) / ((b - a) * (b - c))))
                .plus(values[i + 1].times((time - a) * (time - b) / ((c - a) * (c - b))));
    }
}
