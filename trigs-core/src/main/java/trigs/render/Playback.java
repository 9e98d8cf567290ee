package trigs.render;

/**
 * How a film's frames map to the scene's time.
 *
 * @param step the scene's seconds from one frame to the next
 * @param frames the number in one pass through the clip, after which time starts again
 */
public record Playback(double start, double step, int frames, double filmFps) {
    /** A camera that moves around a scene needs about this long to be watchable. */
    private static final double SHORTEST_PATH_SECONDS = 4;

    /** The whole clip at {@code speed} times real time. */
    public static Playback of(TimeRange clip, double speed, double filmFps) {
        double step = speed / filmFps;
        return new Playback(
                clip.start(), step, (int) (Math.floor((clip.end() - clip.start()) / step + 1e-6) + 1), filmFps);
    }

    public static Playback frozen(double time, double filmFps) {
        return new Playback(time, 0, 1, filmFps);
    }

    public double time(int frame) {
        return start + frame % frames * step;
    }

    /** The frames of a camera path: the fewest whole passes that last long enough to watch. */
    public int pathFrames() {
        return (int) (frames * Math.ceil(SHORTEST_PATH_SECONDS * filmFps / frames));
    }
}
