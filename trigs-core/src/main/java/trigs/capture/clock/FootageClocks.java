package trigs.capture.clock;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.capture.ReaderOptions;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.math.Median;
import trigs.video.VideoFile;

/** The rate of a rig, and when each of its cameras took each frame of its whole footage. Cameras count in list order. */
@Internal
public final class FootageClocks {
    private static final double DEFAULT_FPS = 30;

    /** The relative difference at which two rates are not the same. It tells 59.94 from 60. */
    private static final double RATE_TOLERANCE = 3e-4;

    /** Whether time stamps are followed where they are uneven. */
    final boolean followsStamps;

    /** Whether some video's stamps differ from n / fps, and are followed. */
    final boolean uneven;

    /** Whether nothing states a rate. */
    final boolean assumesRate;

    private final double fps;
    private final List<FootageClock> clocks;
    private final double[] rates;

    /** @param givenFps the user's rate, which says that the cameras match frame for frame; or null */
    public FootageClocks(List<FrameSource> footage, @Nullable Double givenFps) {
        this(footage, givenFps, 0, ReaderOptions.AUTOMATIC);
    }

    /** @param calibratedFps the rate that the calibration states, or 0. The videos' own rates come before it. */
    public FootageClocks(
            List<FrameSource> footage, @Nullable Double givenFps, double calibratedFps, ReaderOptions options) {
        List<VideoFile> videos =
                footage.stream().flatMap(one -> timedVideo(one).stream()).toList();
        followsStamps =
                options.get(ReaderOptions.Key.FRAME_TIMES).map("stamps"::equals).orElse(givenFps == null);
        double own = videos.isEmpty() ? calibratedFps : usualRate(videos, followsStamps, givenFps == null);
        assumesRate = givenFps == null && own == 0;
        fps = givenFps != null ? givenFps : own > 0 ? own : DEFAULT_FPS;
        List<FootageClock> stamped = footage.stream()
                .map(one -> timedVideo(one)
                        .filter(video -> followsStamps)
                        .map(video -> FootageClock.stamped(
                                video.timeStamps(),
                                FootageClock.rate(video),
                                own,
                                options.rules().cutsGapsByTime()))
                        .orElseGet(() -> FootageClock.even(one.frames())))
                .toList();
        uneven = !stamped.stream().allMatch(clock -> clock.isEven(own));
        clocks = uneven
                ? stamped
                : footage.stream().map(one -> FootageClock.even(one.frames())).toList();
        rates = footage.stream()
                .mapToDouble(one -> timedVideo(one)
                        .filter(video -> uneven)
                        .map(video -> FootageClock.rate(video) * (fps / own))
                        .orElse(fps))
                .toArray();
    }

    /** The rig's rate. */
    public double fps() {
        return fps;
    }

    /** The rate at which a camera's frames usually come. */
    public double fps(int camera) {
        return rates[camera];
    }

    /** When a camera took each of its frames, in seconds after its first. */
    public double[] seconds(int camera) {
        FootageClock clock = clocks.get(camera);
        return IntStream.range(0, clock.frames())
                .mapToDouble(frame -> clock.stamp(frame) / fps)
                .toArray();
    }

    /** The frame of a camera's footage at which a clip from {@code startFrame} begins, sync offsets aside. */
    public int firstFrame(int camera, int startFrame) {
        return clocks.get(camera).span(startFrame, 1).first();
    }

    FootageClock of(int camera) {
        return clocks.get(camera);
    }

    /** The median of the videos' rates. With {@code strict}, refuses a rate that is absurd or likely mislabelled. */
    private static double usualRate(List<VideoFile> videos, boolean stamped, boolean strict) {
        ToDoubleFunction<VideoFile> rateOf = stamped ? FootageClock::rate : VideoFile::fps;
        VideoFile usual = Median.by(videos, rateOf);
        double fps = rateOf.applyAsDouble(usual);
        for (VideoFile video : strict ? videos : List.<VideoFile>of()) {
            double rate = rateOf.applyAsDouble(video);
            ClockLimits.requireRate(rate, video.path());
            double difference = Math.abs(rate / fps - 1);
            // Equally many frames at another rate are likelier a wrong label than another length of time.
            if (stamped
                    ? difference > FootageClock.NEARLY_EQUAL && video.frames() == usual.frames()
                    : difference > RATE_TOLERANCE) {
                throw new InputException(
                        video.path(),
                        String.format(
                                Locale.ROOT,
                                "runs at %.3f fps, but %s at %.3f. Give --fps if they match frame for frame. If the rates really differ, give --fps with 'frame_times: stamps' in a scene file.",
                                rate,
                                Names.of(usual.path()),
                                fps));
            }
        }
        return fps;
    }

    /** The footage's video, if it is one and states a rate. */
    private static Optional<VideoFile> timedVideo(FrameSource footage) {
        return footage instanceof FrameSource.Video video && video.file().fps() > 0
                ? Optional.of(video.file())
                : Optional.empty();
    }
}
