package trigs.correct;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import trigs.camera.Feed;
import trigs.capture.Capture;

/**
 * Converts between a feed's own frame numbers and rig frames, the unit in which cameras are compared. Both count from
 * the feed's frame 0. They differ where a camera films at another rate than the rig, or drops frames.
 */
final class FeedFrames {
    /** A time this close to a whole rig frame misses it only by rounding. */
    private static final double ROUNDING = 1e-6;

    /** When each of the feed's frames was taken, in ascending order. */
    private final double[] rigFrames;

    private FeedFrames(Feed feed, IntToDoubleFunction rigFrame) {
        rigFrames = IntStream.range(0, Math.max(1, feed.frames()))
                .mapToDouble(rigFrame)
                .map(frame -> Math.abs(frame - Math.rint(frame)) < ROUNDING ? Math.rint(frame) : frame)
                .toArray();
    }

    /** One for each training feed. */
    static List<FeedFrames> of(Capture capture) {
        double fps = capture.rig().fps();
        return capture.rig().training().stream()
                .map(feed -> new FeedFrames(feed, frame -> (capture.time(feed, frame) - capture.time(feed, 0)) * fps))
                .toList();
    }

    /** For a feed that takes a picture at every rig frame. */
    static FeedFrames even(Feed feed) {
        return new FeedFrames(feed, frame -> frame);
    }

    double rigFrame(int frame) {
        return rigFrames[frame];
    }

    /** The feed's frame at a rig frame, interpolated, and clamped to the feed's ends. */
    double frameAt(double rigFrame) {
        int found = Arrays.binarySearch(rigFrames, rigFrame);
        if (found >= 0) {
            return found;
        }
        int before = -found - 2;
        if (before < 0 || before == rigFrames.length - 1) {
            return Math.max(0, before);
        }
        return before + (rigFrame - rigFrames[before]) / (rigFrames[before + 1] - rigFrames[before]);
    }

    /**
     * The feed's frames in a window of time, at most one for each rig frame.
     *
     * @param place where the window lies, from 0 at the feed's start to 1 at its end
     * @param length of the window, in rig frames
     */
    int[] window(double place, int length) {
        int span = (int) Math.round(rigFrames[rigFrames.length - 1]) + 1;
        int count = Math.min(length, span);
        int first = (int) (place * (span - count));
        return IntStream.range(first, first + count)
                .map(rigFrame -> (int) Math.round(frameAt(rigFrame)))
                .distinct()
                .toArray();
    }
}
