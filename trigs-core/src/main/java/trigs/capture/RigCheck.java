package trigs.capture;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import trigs.capture.EpipolarCheck.View;
import trigs.capture.calibration.CalibratedCamera;
import trigs.io.Reporter;

/** Tests the training cameras, as they were finally read, against their pictures of one instant. */
record RigCheck(
        Interpretation reading,
        List<CalibratedCamera> cameras,
        Map<String, FeedClock> clocks,
        double fps,
        EpipolarCheck epipolar) {
    /** Of more cameras than this, as in a walk with one, only so many neighbours are tested. */
    private static final int MAX_CAMERAS = 48;

    private static final int NEIGHBOURS = 4;

    /** Compares every camera with its neighbours, and warns of those that disagree. */
    Agreement whole(Reporter reporter) {
        Agreement agreement = epipolar.measure(ReadingSearch.sample(views(), List.of(), MAX_CAMERAS), NEIGHBOURS);
        fault(agreement).ifPresent(reporter::warn);
        for (String camera : agreement.isWrong() ? List.<String>of() : agreement.outliers()) {
            reporter.warn(String.format(
                    Locale.ROOT,
                    "%s: camera %s disagrees with its neighbours' pictures by %.1f px, where the rig agrees to %.2f. It may have been moved or zoomed since, or have another's pictures. Calibrate it again, or list it under exclude_cameras.",
                    reading.path(),
                    camera,
                    agreement.of(camera).pixels().orElseThrow(),
                    agreement.pixels().orElseThrow()));
        }
        return agreement;
    }

    /** A warning if the rig as a whole is wrong. Only a few cameras are compared unless those disagree. */
    Optional<String> quick() {
        List<View> views = views();
        return fault(epipolar.measure(ReadingSearch.sample(views, List.of(), ReadingSearch.FEW), NEIGHBOURS))
                .flatMap(few -> fault(
                        epipolar.measure(ReadingSearch.sample(views, List.of(), 3 * ReadingSearch.FEW), NEIGHBOURS)));
    }

    private Optional<String> fault(Agreement agreement) {
        return Optional.of(agreement)
                .filter(Agreement::isWrong)
                .map(wrong -> String.format(
                        Locale.ROOT,
                        "%s: does not agree with these pictures: their matches lie %.1f px from the epipolar lines. Check that it is of this take, at this size, and that each camera has its own pictures; or run 'trigs calibrate'.",
                        reading.path(),
                        wrong.pixels().orElseThrow()));
    }

    private List<View> views() {
        double latest = cameras.stream()
                .mapToDouble(camera -> clock(camera).start())
                .max()
                .orElse(0);
        return cameras.stream()
                .map(camera -> {
                    FeedClock clock = clock(camera);
                    int frame = clock.first()
                            + (int) Math.min(clock.frames() - 1, Math.round((latest - clock.start()) * fps));
                    return new View(
                            camera.name(),
                            Objects.requireNonNull(camera.footage()),
                            frame,
                            reading.geometry(camera, clock.first(), Reporter.SILENT));
                })
                .toList();
    }

    private FeedClock clock(CalibratedCamera camera) {
        return Objects.requireNonNull(clocks.get(camera.name()));
    }
}
