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
record CameraSelection(List<CalibratedCamera> cameras, Set<String> heldOut) {
    static CameraSelection of(Recording recording, CaptureSettings settings, Path calibration, Reporter reporter) {
        List<CalibratedCamera> cameras =
                withPictures(withoutExcluded(recording.cameras(), settings, reporter), calibration, reporter);
        Map<String, CalibratedCamera> byName = new LinkedHashMap<>();
        for (CalibratedCamera calibrated : cameras) {
            // A name becomes a file's name when renders are written.
            if (calibrated.name().isBlank()
                    || !Names.withoutEscape(calibrated.name().replace('\\', '/') + "/")
                            .equals(calibrated.name() + "/")) {
                throw new InputException(
                        calibration,
                        "has a camera named '" + calibrated.name() + "', which cannot name a file. Rename it.");
            }
            if (byName.put(calibrated.name(), calibrated) != null) {
                throw new InputException(
                        calibration,
                        "lists camera " + calibrated.name()
                                + " twice. Remove one, so that no picture is both trained on and scored.");
            }
        }
        if (cameras.isEmpty()) {
            throw new InputException(
                    calibration, "leaves no camera to use. Check the calibration and exclude_cameras.");
        }
        Set<String> heldOut = new HashSet<>();
        if (settings.testCameras() == null) {
            cameras.stream().filter(CalibratedCamera::heldOut).forEach(calibrated -> heldOut.add(calibrated.name()));
        } else {
            ByCamera<CalibratedCamera> named = new ByCamera<>(byName);
            for (String name : settings.testCameras()) {
                heldOut.add(named.spelling(name)
                        .orElseThrow(() -> new InputException(
                                settings.folder(),
                                "has no camera '" + name + "' to hold out. Give --test-cameras from: "
                                        + Names.list(byName.keySet()) + ".")));
            }
        }
        return new CameraSelection(cameras, heldOut);
    }

    private static List<CalibratedCamera> withoutExcluded(
            List<CalibratedCamera> cameras, CaptureSettings settings, Reporter reporter) {
        Map<String, CalibratedCamera> byName = new HashMap<>();
        cameras.forEach(calibrated -> byName.put(calibrated.name(), calibrated));
        ByCamera<CalibratedCamera> named = new ByCamera<>(byName);
        for (String name : settings.excludedCameras()) {
            if (named.claim(name).isEmpty()) {
                reporter.warn(settings.folder() + ": has no camera '" + name + "' to exclude.");
            }
        }
        return cameras.stream()
                .filter(calibrated -> named.unclaimed().contains(calibrated.name()))
                .toList();
    }

    /** Where no camera has pictures all are kept, so that a calibration can be inspected alone. */
    private static List<CalibratedCamera> withPictures(
            List<CalibratedCamera> cameras, Path calibration, Reporter reporter) {
        List<String> lacking = cameras.stream()
                .filter(calibrated -> calibrated.footage() == null)
                .map(CalibratedCamera::name)
                .toList();
        if (!lacking.isEmpty()) {
            reporter.warn(calibration + ": the pictures of " + lacking.size() + " of its " + cameras.size()
                    + " cameras are missing, and cannot be used: " + Names.list(lacking) + ".");
        }
        return lacking.size() == cameras.size()
                ? cameras
                : cameras.stream()
                        .filter(calibrated -> calibrated.footage() != null)
                        .toList();
    }
}
