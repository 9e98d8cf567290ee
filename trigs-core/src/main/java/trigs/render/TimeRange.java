package trigs.render;

/**
 * The interval of time that a model shows.
 *
 * @param start the time of frame 0: zero, except in a PLY from elsewhere
 */
public record TimeRange(double start, int frames, double fps) {
    public double time(int frame) {
        return start + frame / fps;
    }

    public double end() {
        return time(frames - 1);
    }
}
