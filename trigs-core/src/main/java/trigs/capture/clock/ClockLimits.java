package trigs.capture.clock;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import trigs.api.Internal;
import trigs.camera.Feed;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.io.InputException;

/** Refuses the offsets, starts and rates that no recording can have, naming the file that states them. */
@Internal
public final class ClockLimits {
    /** About 300 years, so that Unix times pass. A double of this size still resolves two microseconds. */
    private static final double MAX_SECONDS = 1e10;

    private static final double MIN_FPS = 0.001;
    private static final double MAX_FPS = 1_000_000;

    private ClockLimits() {}

    static boolean isTime(double seconds) {
        return Math.abs(seconds) <= MAX_SECONDS;
    }

    /** Checks the starts that a calibration gives its cameras. */
    public static void requireStarts(List<CalibratedCamera> cameras, Path calibration) {
        for (CalibratedCamera camera : cameras) {
            if (!isTime(camera.start())) {
                throw CalibrationEntry.camera(calibration, camera.name())
                        .fault("starts at the time " + camera.start() + ". Give times in seconds.");
            }
        }
    }

    static void requireRate(double fps, Path file) {
        if (!(fps >= MIN_FPS && fps <= MAX_FPS)) {
            throw new InputException(
                    file,
                    String.format(
                            Locale.ROOT,
                            "has times that give %.3g frames a second, where a rate must be from 0.001 to 1,000,000. Correct its times, or give --fps.",
                            fps));
        }
    }

    /** Refuses offsets that move every camera out of the clip, which would leave the model no picture to fit. */
    public static void requireOverlap(List<Feed> feeds, FrameRange clip, Path sync) {
        double nearest =
                feeds.stream().mapToDouble(feed -> Math.abs(feed.start())).min().orElse(0);
        // Cameras up to a second apart are not cut to a shared time, so even a short clip allows that much.
        if (nearest > 1 + clip.frames() / clip.fps()) {
            throw new InputException(
                    sync,
                    String.format(
                            Locale.ROOT,
                            "moves every camera by %.6g s or more, out of the clip. Give the offsets in seconds, with one camera at 0.",
                            nearest));
        }
    }
}
