package trigs.capture.clock;

import java.util.function.IntToDoubleFunction;
import trigs.api.Internal;

/**
 * Converts between one feed's frames and the clip's time. A feed's frame n is the clip's frame n only if the camera runs
 * at the clip's rate and drops nothing.
 *
 * @param first the frame of the footage that is the feed's frame 0
 * @param start the time of the feed's frame 0 in the clip, in seconds
 * @param skipped the seconds of footage that are left out because another camera started later
 * @param fps the clip's rate
 * @param elapsed the seconds from the feed's frame 0 to each of its frames, ascending; empty where that is n / fps
 */
@Internal
public record FeedClock(int first, int frames, double start, double skipped, double fps, double[] elapsed) {
    /** Two frames whose distances from a time differ by less than this many seconds are equally near. */
    private static final double TIE_SECONDS = 1e-9;

    /** The frames that a search considers on either side of frame 0. */
    private static final int REACH = 1 << 29;

    /** The seconds from frame 0 to a frame. Beyond the feed's ends the clock runs at the clip's rate. */
    public double elapsed(int frame) {
        int known = Math.max(0, Math.min(elapsed.length - 1, frame));
        return elapsed.length == 0 ? frame / fps : elapsed[known] + (frame - known) / fps;
    }

    /** The frame of the footage, within the feed, that was taken nearest to a time of the clip. */
    public int footageFrameAt(double time) {
        int frame = nearestFrame(n -> start + elapsed(n), time, (time - start) * fps);
        return first + Math.max(0, Math.min(frames - 1, frame));
    }

    /**
     * Inverts a clock: the frame whose time is nearest to {@code time}.
     *
     * @param timeOf rises with the frame, and is defined for every frame
     * @param nominal the answer on an even clock, unrounded. It spares the search there, and settles ties.
     */
    public static int nearestFrame(IntToDoubleFunction timeOf, double time, double nominal) {
        int guess = (int) Math.max(-REACH, Math.min(REACH, Math.round(nominal)));
        double miss = timeOf.applyAsDouble(guess) - time;
        if (Math.abs(timeOf.applyAsDouble(miss < 0 ? guess + 1 : guess - 1) - time) >= Math.abs(miss) - TIE_SECONDS) {
            return guess;
        }
        int before = -REACH;
        int after = REACH;
        while (after - before > 1) {
            int middle = (before + after) >> 1;
            if (timeOf.applyAsDouble(middle) <= time) {
                before = middle;
            } else {
                after = middle;
            }
        }
        return time - timeOf.applyAsDouble(before) < timeOf.applyAsDouble(after) - time - TIE_SECONDS ? before : after;
    }
}
