package trigs.capture.formats;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import trigs.camera.Pose;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.calibration.Distortion;
import trigs.capture.calibration.Extrinsics;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.io.Npy;
import trigs.io.Reporter;
import trigs.math.Vec3;

/** N3V and LLFF: row i of poses_bounds.npy belongs to the i-th video, frame folder or photo. */
final class LlffLayout implements LayoutReader {
    private static final int ROW = 17;
    private static final int COLUMNS = 5;
    private static final String N3V_HELD_OUT = "cam00";

    @Override
    public List<String> names() {
        return List.of("n3v", "llff");
    }

    @Override
    public String expectedFiles() {
        return "poses_bounds.npy and cam00.mp4, cam01.mp4, ... or images/ (N3V, LLFF)";
    }

    @Override
    public List<Path> find(CaptureFolder folder) {
        return folder.findAll(List.of("poses_bounds.npy"));
    }

    @Override
    public boolean accepts(Path calibration) {
        return Names.of(calibration).matches("(?i).*\\.npy");
    }

    @Override
    public Recording read(CaptureFolder folder, Path file, Reporter reporter) {
        Npy poses = Npy.read(file);
        if (poses.shape().length != 2 || poses.shape()[1] != ROW) {
            throw new InputException(
                    file,
                    "has the shape " + Arrays.toString(poses.shape()) + ". It must have 17 numbers for each camera.");
        }
        Map<String, FrameSource> footage = folder.sequences();
        boolean photos = footage.size() < 2 && !photos(folder).isEmpty();
        if (photos) {
            footage = photos(folder);
        }
        List<String> names = inRowOrder(footage.keySet(), file, reporter);
        if (names.size() != poses.shape()[0]) {
            throw new InputException(
                    file,
                    "has " + poses.shape()[0] + " poses, but the folder has " + names.size()
                            + (photos ? " photos (" : " videos or frame folders (") + Names.list(names)
                            + "). Rows are matched to files by order alone, so add what is missing or remove what has no pose.");
        }
        List<CalibratedCamera> cameras = new ArrayList<>();
        for (int row = 0; row < names.size(); row++) {
            String name = names.get(row);
            double[] m = Arrays.copyOfRange(poses.values(), row * ROW, (row + 1) * ROW);
            CalibrationEntry entry = CalibrationEntry.camera(file, name);
            cameras.add(new CalibratedCamera(
                    name,
                    () -> intrinsics(entry, m),
                    () -> pose(entry, m),
                    footage.get(name),
                    List.of(),
                    0,
                    name.equalsIgnoreCase(N3V_HELD_OUT)));
        }
        return new Recording(photos ? "llff" : "n3v", cameras, 0, 0, null);
    }

    private static Map<String, FrameSource> photos(CaptureFolder folder) {
        Map<String, FrameSource> photos = new LinkedHashMap<>();
        List<Path> files = folder.pictureFolders().stream()
                .map(Folders::pictures)
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
        for (Path photo : files) {
            if (photos.put(Names.stem(photo), FrameSource.Stills.photo(photo)) != null) {
                throw new InputException(photo, "is a second photo named " + Names.stem(photo) + ". Move one away.");
            }
        }
        return photos;
    }

    /** LLFF writes its rows in the order of the names as text, where 10 comes before 2. */
    private static List<String> inRowOrder(Set<String> names, Path file, Reporter reporter) {
        List<String> asText = names.stream()
                .sorted(Comparator.comparing(name -> Names.folded(name) + "."))
                .toList();
        if (!asText.equals(List.copyOf(names))) {
            reporter.warn(
                    file + ": rows are matched to the names sorted as text, as LLFF writes them: " + Names.list(asText)
                            + ". If they are in numerical order, pad the numbers in the names with zeros.");
        }
        return asText;
    }

    private static Intrinsics intrinsics(CalibrationEntry entry, double[] m) {
        Vec3 heightWidthFocal = Extrinsics.column(m, COLUMNS, 4);
        double height = heightWidthFocal.x();
        double width = heightWidthFocal.y();
        double focal = heightWidthFocal.z();
        return Intrinsics.checked(
                entry, width, height, new double[] {focal, focal, width / 2, height / 2}, Distortion.NONE);
    }

    /** The columns are the camera's axes down, right and back, then its centre. */
    private static Pose pose(CalibrationEntry entry, double[] m) {
        return Extrinsics.ofAxes(
                entry,
                Extrinsics.column(m, COLUMNS, 1),
                Extrinsics.column(m, COLUMNS, 0),
                Extrinsics.column(m, COLUMNS, 2).times(-1),
                Extrinsics.column(m, COLUMNS, 3));
    }
}
