package trigs.train;

import java.util.LinkedHashMap;
import java.util.Map;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.io.InputException;
import trigs.io.Reporter;

/**
 * The settings of a take's parts, with nothing left automatic.
 *
 * @param ofShared the keys in which the shared part differs from the segments
 */
public record SegmentSettings(TrainSettings ofSegments, Map<String, String> ofShared) {
    /** A given budget or count of steps is that of each segment. The budget includes the shared Gaussians. */
    public static SegmentSettings choose(
            TrainSettings given, Rig take, int segmentFrames, boolean onGpu, Reporter reporter) {
        Rig segment = shortened(take, segmentFrames);
        TrainSettings segments = AutomaticSettings.ofSegment(given, segment, onGpu, reporter);
        if (segments.gaussians() < 2) {
            throw new InputException(
                    "--gaussians 1 cannot be divided between the shared part and a segment. Give more.");
        }
        Map<String, String> shared = new LinkedHashMap<>();
        shared.put(Setting.GAUSSIANS.key(), String.valueOf(Math.max(1, (int)
                (AutomaticSettings.stillShare(segment) * segments.gaussians()))));
        shared.put(
                Setting.ITERATIONS.key(),
                String.valueOf(
                        given.isAutomatic(Setting.ITERATIONS)
                                ? AutomaticSettings.sharedSteps(given, onGpu)
                                : segments.iterations()));
        shared.put(Setting.STILL_GAUSSIANS.key(), "true");
        shared.put(Setting.FOCUS_SHARE.key(), "0");
        return new SegmentSettings(segments, shared);
    }

    private static Rig shortened(Rig rig, int frames) {
        return new Rig(
                rig.feeds().stream()
                        .map(feed -> new Feed(
                                feed.name(),
                                feed.camera(),
                                feed.heldOut(),
                                (int) Math.max(1, (long) frames * feed.frames() / rig.frames()),
                                feed.start()))
                        .toList(),
                frames,
                rig.fps(),
                rig.background());
    }
}
