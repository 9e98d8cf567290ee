package trigs.capture.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.calibration.Extrinsics;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.io.TextFiles;

/** Reads CMU Panoptic Studio's calibration_SEQUENCE.json, which has OpenCV's conventions, in centimetres. */
final class PanopticReader implements FormatReader {
    private static final String NAME = "panoptic";
    private static final Pattern CAMERA_KEY = Pattern.compile("\"distCoef\"");

    @Override
    public List<String> names() {
        return List.of(NAME);
    }

    @Override
    public String expectedFiles() {
        return "calibration_NAME.json and hdVideos/ (CMU Panoptic)";
    }

    @Override
    public List<Path> find(CaptureFolder folder) {
        return CalibrationFile.withText(
                folder, file -> Names.of(file).matches("(?i)(?!kcalib).*calib.*\\.json"), CAMERA_KEY);
    }

    @Override
    public boolean findsInOrderOfPreference() {
        return false;
    }

    @Override
    public boolean accepts(Path calibration) {
        return Names.of(calibration).matches("(?i).*\\.json") && CalibrationFile.hasText(calibration, CAMERA_KEY);
    }

    @Override
    public Recording read(Path file, ReaderContext context) {
        List<CalibratedCamera> views = new ArrayList<>();
        for (JsonNode camera : TextFiles.readJson(file).path("cameras")) {
            String name = camera.path("name").asText("");
            CalibrationEntry entry = CalibrationEntry.camera(file, name);
            views.add(new CalibratedCamera(
                    name,
                    () -> intrinsics(entry, camera),
                    () -> Extrinsics.ofOpenCv(
                            entry, entry.numbers(camera.path("R"), "R", 9), entry.numbers(camera.path("t"), "t", 3))));
        }
        if (views.isEmpty()) {
            throw new InputException(file, "lists no \"cameras\". Each needs name, resolution, K, distCoef, R and t.");
        }
        return new Recording(NAME, new CameraPairing(file, context).pair(views), Recording.OPENCV_PIXEL);
    }

    private static Intrinsics intrinsics(CalibrationEntry entry, JsonNode camera) {
        double[] size = entry.numbers(camera.path("resolution"), "resolution", 2);
        return Intrinsics.ofMatrix(
                entry,
                size[0],
                size[1],
                entry.numbers(camera.path("K"), "K", 9),
                Intrinsics.openCvDistortion(entry, entry.numbers(camera.path("distCoef"), "distCoef", 4, 5, 8)));
    }
}
