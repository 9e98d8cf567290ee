package trigs.capture;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.files.ByCamera;
import trigs.capture.files.Names;
import trigs.capture.formats.Recording;
import trigs.io.InputException;
import trigs.io.Reporter;

/** Which of a recording's cameras take part, and which of those are held out. */
record CameraSelection(List<CalibratedCamera> sources, Set<String> heldOut) {
    static CameraSelection of(Recording recording, CaptureSettings settings, Path calibration, Reporter reporter) {
        List<CalibratedCamera> sources =
                withPictures(withoutExcluded(recording.sources(), settings, reporter), calibration, reporter);
        Map<String, CalibratedCamera> byName = new LinkedHashMap<>();
        for (CalibratedCamera source : sources) {
            // A name becomes a file's name when renders are written.
            if (source.name().isBlank()
                    || !Names.withoutEscape(source.name().replace('\\', '/') + "/")
                            .equals(source.name() + "/")) {
                throw new InputException(
                        calibration,
                        "has a camera named '" + source.name() + "', which cannot name a file. Rename it.");
            }
            if (byName.put(source.name(), source) != null) {
                throw new InputException(
                        calibration,
                        "lists camera " + source.name()
                                + " twice. Remove one, so that no picture is both trained on and scored.");
            }
        }
        if (sources.isEmpty()) {
            throw new InputException(
                    calibration, "leaves no camera to use. Check the calibration and exclude_cameras.");
        }
        Set<String> heldOut = new HashSet<>();
        if (settings.testCameras() == null) {
            sources.stream().filter(CalibratedCamera::heldOut).forEach(source -> heldOut.add(source.name()));
        } else {
            ByCamera<CalibratedCamera> cameras = new ByCamera<>(byName);
            for (String name : settings.testCameras()) {
                heldOut.add(cameras.spelling(name)
                        .orElseThrow(() -> new InputException(
                                settings.folder(),
                                "has no camera '" + name + "' to hold out. Give --test-cameras from: "
                                        + Names.list(byName.keySet()) + ".")));
            }
        }
        return new CameraSelection(sources, heldOut);
    }

    private static List<CalibratedCamera> withoutExcluded(
            List<CalibratedCamera> sources, CaptureSettings settings, Reporter reporter) {
        Map<String, CalibratedCamera> byName = new HashMap<>();
        sources.forEach(source -> byName.put(source.name(), source));
        ByCamera<CalibratedCamera> cameras = new ByCamera<>(byName);
        for (String name : settings.excludedCameras()) {
            if (cameras.claim(name).isEmpty()) {
                reporter.warn(settings.folder() + ": has no camera '" + name + "' to exclude.");
            }
        }
        return sources.stream()
                .filter(source -> cameras.unclaimed().contains(source.name()))
                .toList();
    }

    /** Where no camera has pictures all are kept, so that a calibration can be inspected alone. */
    private static List<CalibratedCamera> withPictures(
            List<CalibratedCamera> sources, Path calibration, Reporter reporter) {
        List<String> lacking = sources.stream()
                .filter(source -> source.footage() == null)
                .map(CalibratedCamera::name)
                .toList();
        if (!lacking.isEmpty()) {
            reporter.warn(calibration + ": the pictures of " + lacking.size() + " of its " + sources.size()
                    + " cameras are missing, and cannot be used: " + Names.list(lacking) + ".");
        }
        return lacking.size() == sources.size()
                ? sources
                : sources.stream().filter(source -> source.footage() != null).toList();
    }
}
