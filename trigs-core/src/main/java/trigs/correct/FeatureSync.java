package trigs.correct;

import java.util.Arrays;
import java.util.List;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.features.LensCamera;
import trigs.features.MovingFeatures;
import trigs.features.TimeOffsets;
import trigs.math.Workers;

/** Measures how far the cameras of a well calibrated rig are out of step, from features that move. */
final class FeatureSync {
    private static final double WINDOW_SECONDS = 1.2;
    private static final int KEYFRAMES = 4;
    private static final int MIN_FRAMES = 6;

    /** The places of the windows, as shares of the clip. They are tried in turn until one times most cameras. */
    private static final double[] WINDOWS = {0.5, 0.15, 0.85};

    /** The largest offset between two cameras that is looked for. 'trigs calibrate' finds larger offsets. */
    private static final double RANGE_SECONDS = 0.4;

    /** If no delay is larger, all are left to training. Features can err by half of this limit. */
    private static final double MIN_DELAY_FRAMES = 0.6;

    private FeatureSync() {}

    /** Each training camera's delay in the rig's frames; zero where none is found. */
    static double[] delays(Capture capture, Workers workers) {
        Rig rig = capture.rig();
        double[] best = new double[rig.training().size()];
        long mostMeasured = 0;
        int length = (int) Math.min(rig.frames(), Math.max(MIN_FRAMES, WINDOW_SECONDS * rig.fps()));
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

    private static double delay(TimeOffsets.Offset offset, double fps) {
        boolean certain = Math.abs(offset.seconds()) > 2 * offset.deviation();
        return certain ? -offset.seconds() * fps : 0;
    }

    private static List<TimeOffsets.Offset> offsets(Capture capture, double place, int length, Workers workers) {
        List<Feed> feeds = capture.rig().training();
        List<FeedFrames> frames = FeedFrames.of(capture);
        MovingFeatures[] features = new MovingFeatures[feeds.size()];
        workers.forEach(feeds.size(), (i, worker) -> {
            Feed feed = feeds.get(i);
            int[] window = frames.get(i).window(place, length);
            double[] times = Arrays.stream(window)
                    .mapToDouble(frame -> capture.time(feed, frame))
                    .toArray();
            features[i] = MovingFeatures.follow(n -> WorkingSize.picture(capture, feed, window[n]), times, KEYFRAMES);
        });
        List<LensCamera> cameras = feeds.stream()
                .map(feed -> LensCamera.of(WorkingSize.of(feed.camera())))
                .toList();
        return TimeOffsets.estimate(List.of(features), cameras, new double[feeds.size()], RANGE_SECONDS, workers);
    }
}
