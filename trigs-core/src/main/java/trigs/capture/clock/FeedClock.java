package trigs.capture.clock;

import trigs.api.Internal;

/**
 * Which frames of its footage a feed takes, and when each was taken.
 *
 * @param first the frame of the footage that is the feed's frame 0
 * @param start the time of that frame in the clip, in seconds
 * @param skipped the seconds of footage that are left out because another camera started later
 * @param elapsed the seconds from the feed's frame 0 to each of its frames; none where that is n / fps
 */
@Internal
public record FeedClock(int first, int frames, double start, double skipped, double[] elapsed) {
    /** Beyond the feed's ends the clock runs at the clip's rate. */
    public double elapsed(int frame, double fps) {
        int known = Math.max(0, Math.min(elapsed.length - 1, frame));
        return elapsed.length == 0 ? frame / fps : elapsed[known] + (frame - known) / fps;
    }
}
