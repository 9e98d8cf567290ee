package trigs.correct;

import java.util.Arrays;
import java.util.List;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.features.MovingFeatures;
import trigs.features.TimeOffsets;
import trigs.math.Workers;

/** Measures how far the cameras of a well calibrated rig are out of step, from features that move. */
final class FeatureSync {
    private static final double WINDOW_SECONDS = 1.2;
    static final int KEYFRAMES = 4;
    private static final int MIN_FRAMES = 6;

    /** The places of the windows, as shares of the clip. They are tried in turn until one times most cameras. */
    private static final double[] WINDOWS = {0.5, 0.15, 0.85};

    /** The largest offset between two cameras that is looked for. 'trigs calibrate' finds larger offsets. */
    static final double RANGE_SECONDS = 0.4;

    /** If no delay is larger, all are left to training. Features can err by half of this limit. */
    static final double MIN_DELAY_FRAMES = 0.6;

    private FeatureSync() {}

    /** Each training camera's delay in the rig's frames; zero where none is found. */
    static double[] delays(Capture capture, Workers workers) {
        Rig rig = capture.rig();
        double[] best = new double[rig.training().size()];
        long mostMeasured = 0;
        int length = windowLength(rig);
        if (rig.training().stream().anyMatch(feed -> feed.frames() < MIN_FRAMES)) {
            return best;
        }
        for (int window = 0;
                window < (rig.frames() < 2 * length ? 1 : WINDOWS.length) && mostMeasured < 0.8 * best.length;
                window++) {
            List<TimeOffsets.Offset> offsets = offsets(capture, WINDOWS[window], length, workers);
            long measured =
                    offsets.stream().filter(TimeOffsets.Offset::measured).count();
            if (measured > mostMeasured) {
                mostMeasured = measured;
                Arrays.setAll(best, i -> delay(offsets.get(i), rig.fps()));
            }
        }
        return Arrays.stream(best).anyMatch(delay -> Math.abs(delay) > MIN_DELAY_FRAMES)
                ? best
                : new double[best.length];
    }

    /** In rig frames. */
    static int windowLength(Rig rig) {
        return (int) Math.min(rig.frames(), Math.max(MIN_FRAMES, WINDOW_SECONDS * rig.fps()));
    }

    private static double delay(TimeOffsets.Offset offset, double fps) {
        boolean certain = Math.abs(offset.seconds()) > 2 * offset.deviation();
        return certain ? -offset.seconds() * fps : 0;
    }

    private static List<TimeOffsets.Offset> offsets(Capture capture, double place, int length, Workers workers) {
        List<Feed> feeds = capture.rig().training();
        List<FeedFrames> frames = FeedFrames.of(capture);
        MovingFeatures[] features = new MovingFeatures[feeds.size()];
        workers.forEach(
                feeds.size(),
                (i, worker) -> features[i] =
                        follow(capture, feeds.get(i), frames.get(i).window(place, length), KEYFRAMES));
        return TimeOffsets.estimate(
                List.of(features), WorkingSize.cameras(feeds), new double[feeds.size()], RANGE_SECONDS, workers);
    }

    static MovingFeatures follow(Capture capture, Feed feed, int[] frames, int keyframes) {
        double[] times = Arrays.stream(frames)
                .mapToDouble(frame -> capture.time(feed, frame))
                .toArray();
        return MovingFeatures.follow(n -> WorkingSize.picture(capture, feed, frames[n]), times, keyframes);
    }
}
