package trigs.render;

import java.util.stream.IntStream;
import trigs.api.Internal;

/**
 * The interval of time that a model shows.
 *
 * @param start the time of frame 0: zero, except in a PLY from elsewhere
 */
public record TimeRange(double start, int frames, double fps) {
    public double time(int frame) {
        return start + frame / fps;
    }

    /** The time of each frame. */
    @Internal
    public double[] times() {
        return IntStream.range(0, frames).mapToDouble(this::time).toArray();
    }

    public double end() {
        return time(frames - 1);
    }
}
