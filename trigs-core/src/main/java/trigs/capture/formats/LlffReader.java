package trigs.capture.formats;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import trigs.camera.Pose;
import trigs.capture.ReaderOptions;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.calibration.Distortion;
import trigs.capture.calibration.Extrinsics;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.calibration.PoseConvention;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.FrameFiles;
import trigs.capture.files.Names;
import trigs.capture.files.PicturePattern;
import trigs.capture.files.RigFootage;
import trigs.io.InputException;
import trigs.io.Npy;
import trigs.math.Vec3;

/** Reads N3V and LLFF. Row i of poses_bounds.npy belongs to the i-th video, frame folder or photo. */
final class LlffReader implements FormatReader {
    private static final int ROW = 17;
    private static final int COLUMNS = 5;
    private static final String N3V_HELD_OUT = "cam00";

    /** 4DGaussians' script copies each camera's first frame as image1.jpg, image2.jpg, ... and sorts the copies as text. */
    private static final String MULTIPLE_VIEW = "poses_bounds_multipleview.npy";

    @Override
    public List<String> names() {
        return List.of("n3v", "llff");
    }

    @Override
    public String expectedFiles() {
        return "poses_bounds.npy and cam00.mp4, cam01.mp4, ... or images/ (N3V, LLFF)";
    }

    /** 4DGaussians makes its file from the COLMAP model in sparse_/. That model is more exact, so it wins if it is there. */
    @Override
    public List<Path> find(CaptureFolder folder) {
        return folder.findAll(
                folder.find("sparse_").isPresent()
                        ? List.of("poses_bounds.npy")
                        : List.of("poses_bounds.npy", MULTIPLE_VIEW));
    }

    @Override
    public boolean accepts(Path calibration) {
        return Names.of(calibration).matches("(?i).*\\.npy");
    }

    @Override
    public PoseConvention poses() {
        return PoseConvention.CAMERA_TO_WORLD_LLFF;
    }

    @Override
    public Recording read(Path file, ReaderContext context) {
        Npy poses = Npy.read(file);
        if (poses.shape().length != 2 || poses.shape()[1] != ROW) {
            throw new InputException(
                    file,
                    "has the shape " + Arrays.toString(poses.shape()) + ". It must have 17 numbers for each camera.");
        }
        int rows = poses.shape()[0];
        RigFootage footage = context.pictures()
                .matching(found -> rows > 0 && cameras(found, rows).size() == rows && !isSplitPhotos(found))
                .filter(found -> found.pattern().kind() != PicturePattern.Kind.PHOTO
                        || context.pictures().usualFootage().isEmpty())
                .orElseThrow(() -> mismatch(file, rows, context));
        List<String> names = inRowOrder(cameras(footage, rows), file, context);
        context.pictures().report(footage, names, context.reporter());
        List<String> others = new ArrayList<>(footage.cameras());
        if (others.removeAll(names) && !others.isEmpty()) {
            context.reporter()
                    .warn(file + ": has no row for " + Names.list(others)
                            + ", named unlike the cameras, and left out.");
        }
        List<CalibratedCamera> cameras = new ArrayList<>();
        for (int row = 0; row < rows; row++) {
            String name = names.get(row);
            double[] m = Arrays.copyOfRange(poses.values(), row * ROW, (row + 1) * ROW);
            CalibrationEntry entry = CalibrationEntry.camera(file, name);
            cameras.add(new CalibratedCamera(
                    name,
                    () -> intrinsics(entry, m),
                    () -> pose(entry, m),
                    footage.of(name),
                    List.of(),
                    0,
                    name.equalsIgnoreCase(N3V_HELD_OUT)));
        }
        if (rowOrder(file, context).equals("unpadded")) {
            cameras.sort(Comparator.comparing(CalibratedCamera::name, Names.NATURAL));
        }
        return new Recording(
                footage.pattern().kind() == PicturePattern.Kind.PHOTO ? "llff" : "n3v",
                cameras,
                Recording.COLMAP_PIXEL);
    }

    /** Whether photos with names like left_1.jpg were mistaken for the frames of cameras, which leaves a camera one frame. */
    private static boolean isSplitPhotos(RigFootage footage) {
        return footage.pattern().text().matches(".*}_\\{.*")
                && footage.cameras().stream()
                        .anyMatch(camera -> footage.of(camera).frames() < 2);
    }

    /** The cameras' names. If there are more names than rows, names outside the main series, such as a preview's, are dropped. */
    private static List<String> cameras(RigFootage footage, int rows) {
        List<String> names = List.copyOf(footage.cameras());
        return names.size() > rows ? FrameFiles.mainSeries(names, name -> name) : names;
    }

    private static InputException mismatch(Path file, int rows, ReaderContext context) {
        Optional<RigFootage> found = context.pictures()
                .usualFootage()
                .or(() -> context.pictures().matching(any -> any.cameras().size() > 1 && !isSplitPhotos(any)));
        String has = found.map(footage -> footage.cameras().size()
                        + (footage.pattern().kind() == PicturePattern.Kind.PHOTO
                                ? " photos ("
                                : " videos or frame folders (")
                        + Names.list(footage.cameras()) + ")")
                .orElse("no videos, frame folders or photos of a rig");
        String unreadable = context.pictures()
                .unreadable(name -> true)
                .map(other -> " " + other + " is in a form that cannot be read.")
                .orElse("");
        return new InputException(
                file,
                "has " + rows + " poses, but the folder has " + has
                        + ". Rows are matched to files by order alone, so add what is missing or remove what has no pose."
                        + unreadable);
    }

    private static String rowOrder(Path file, ReaderContext context) {
        boolean multipleView = Names.of(file).equalsIgnoreCase(MULTIPLE_VIEW)
                && context.options().rules().knowsWriters();
        return context.options().get(ReaderOptions.Key.ROW_ORDER).orElse(multipleView ? "unpadded" : "text");
    }

    /** LLFF writes its rows in the order of the names as text, where 10 comes before 2. */
    private static List<String> inRowOrder(List<String> byNumber, Path file, ReaderContext context) {
        String order = rowOrder(file, context);
        Comparator<String> comparator = switch (order) {
            case "number" -> Comparator.comparingInt(byNumber::indexOf);
            case "unpadded" ->
                Comparator.comparing(name -> Names.folded(name).replaceAll("(?<!\\d)0+(?=\\d)", "") + ".");
            default -> Comparator.comparing(name -> Names.folded(name) + ".");
        };
        List<String> sorted = byNumber.stream().sorted(comparator).toList();
        if (!sorted.equals(byNumber)
                && context.options().get(ReaderOptions.Key.ROW_ORDER).isEmpty()) {
            String message =
                    file + ": rows are matched to the names sorted as text, as LLFF writes them: " + Names.list(sorted)
                            + ". If they are in numerical order, write 'row_order: number' in a scene file.";
            if (order.equals("text")) {
                context.reporter().warn(message);
            } else {
                context.reporter().note(message);
            }
        }
        return sorted;
    }

    private static Intrinsics intrinsics(CalibrationEntry entry, double[] m) {
        Vec3 heightWidthFocal = Extrinsics.column(m, COLUMNS, 4);
        double height = heightWidthFocal.x();
        double width = heightWidthFocal.y();
        double focal = heightWidthFocal.z();
        return Intrinsics.checked(
                entry, width, height, new double[] {focal, focal, width / 2, height / 2}, Distortion.NONE);
    }

    /** {@code m} is 3 x 5. Its first four columns are the camera's down, right and back axes and the camera's centre. */
    private static Pose pose(CalibrationEntry entry, double[] m) {
        return Extrinsics.ofAxes(
                entry,
                Extrinsics.column(m, COLUMNS, 1),
                Extrinsics.column(m, COLUMNS, 0),
                Extrinsics.column(m, COLUMNS, 2).times(-1),
                Extrinsics.column(m, COLUMNS, 3));
    }
}
