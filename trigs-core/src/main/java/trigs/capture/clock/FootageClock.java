package trigs.capture.clock;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import trigs.capture.files.FrameSource;
import trigs.video.VideoFile;

/**
 * When each frame of one camera's footage was taken, counted in frames of the clip from its own first.
 *
 * @param stamps ascending; none where frame n is taken at n
 * @param pace the footage's frames for each frame of the clip: exactly 1 unless it runs at a really different rate
 */
record FootageClock(int frames, double[] stamps, double pace) {
    /** Rates that differ by less than this share are the same rate on different clocks, as 29.97 and 30 are. */
    static final double NEARLY_EQUAL = 0.02;

    /** Matroska rounds time stamps to a millisecond. */
    private static final double ROUNDING_SECONDS = 0.00101;

    static FootageClock even(FrameSource footage) {
        return new FootageClock(footage.frames(), new double[0], 1);
    }

    /** By a video's time stamps, among videos whose usual rate is {@code fps}. */
    static FootageClock stamped(VideoFile video, double fps) {
        double pace = rate(video) / fps;
        return new FootageClock(
                video.frames(),
                Arrays.stream(video.timeStamps()).map(seconds -> seconds * fps).toArray(),
                Math.abs(pace - 1) < NEARLY_EQUAL ? 1 : pace);
    }

    /** The rate that a video states, unless its frames come at another, as in many of variable rate. */
    static double rate(VideoFile video) {
        double[] stamps = video.timeStamps();
        double step = IntStream.range(1, stamps.length)
                .mapToDouble(n -> stamps[n] - stamps[n - 1])
                .sorted()
                .skip((stamps.length - 1) / 2)
                .findFirst()
                .orElse(0);
        boolean asStated = !(step > 0) || Math.abs(step - 1 / video.fps()) < 0.1 * step + ROUNDING_SECONDS;
        return asStated ? video.fps() : Math.rint(100 / step) / 100;
    }

    /** Whether frame n is at n / fps throughout, but for rounding. */
    boolean isEven(double fps) {
        return IntStream.range(0, stamps.length).allMatch(n -> Math.abs(stamps[n] - n) < ROUNDING_SECONDS * fps);
    }

    /** The first frame before {@code end} that comes after a dropped one. */
    OptionalInt firstAfterGap(int end) {
        return IntStream.range(1, Math.min(end, stamps.length))
                .filter(n -> (stamps[n] - stamps[n - 1]) * pace > 1.5)
                .findFirst();
    }

    double stamp(int frame) {
        return stamps.length == 0 ? frame : stamps[frame];
    }

    /** The frame nearest to a time. Past the footage's end, a frame that it does not have. */
    int nearest(double time) {
        if (stamps.length == 0 || time > stamps[frames - 1]) {
            return (int) Math.min(Integer.MAX_VALUE, frames - 1 + Math.round((time - stamp(frames - 1)) * pace));
        }
        int found = Arrays.binarySearch(stamps, time);
        int after = found >= 0 ? found : -found - 1;
        return after > 0 && time - stamps[after - 1] < stamps[after] - time ? after - 1 : after;
    }

    /** How many frames of the clip the footage lasts from one of its own frames on. */
    int lengthFrom(int frame) {
        return (int) Math.ceil((frames - frame) / pace - 0.01);
    }
}
