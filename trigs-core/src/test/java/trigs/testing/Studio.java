package trigs.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.image.PictureFiles;
import trigs.io.Npy;
import trigs.math.Vec3;
import trigs.video.VideoWriter;

/** One small scene, and a writer for each layout that follows the layout's own conventions. */
public final class Studio {
    public static final List<String> NAMES = List.of("cam00", "cam02", "cam10");
    public static final int FRAMES = 4;
    public static final double FOCAL = 70;
    public static final List<Vec3> POINTS =
            List.of(new Vec3(0.25, 0, 0.5), new Vec3(-0.5, 0.125, 0), new Vec3(0, -0.25, -0.5));

    private Studio() {}

    public static Camera camera(int index) {
        Vec3 eye = new Vec3(4 * Math.sin(0.3 * index + 0.1), -4 * Math.cos(0.3 * index + 0.1), 1 + 0.1 * index);
        return new Camera(
                TestCard.WIDTH,
                TestCard.HEIGHT,
                FOCAL,
                FOCAL,
                32,
                24,
                Pose.lookingAt(eye, Vec3.ZERO, new Vec3(0.1, 0, 1)));
    }

    /** The number on a camera's card in a frame. */
    public static int number(int camera, int frame) {
        return 16 * camera + frame;
    }

    /** Writes the scene into {@code root} in the named layout, and returns {@code root}. */
    public static Path write(String layout, Path root) throws IOException {
        switch (layout) {
            case "selfcap" -> {
                openCv(root.resolve("optimized"), NAMES);
                videos(root.resolve("videos"));
                text(root.resolve("pcds/005200.ply"), ply());
            }
            case "easyvolcap" -> openCv(frameFolders(root, "images"), NAMES);
            case "n3v" -> posesBounds(videos(root));
            case "llff" -> posesBounds(photos(root, "images_4"));
            case "colmap-photos" -> colmapText(photos(root, "images").resolve("sparse/0"));
            case "colmap-frames" -> colmapText(frameFolders(root, "images").resolve("sparse"));
            case "colmap-videos" -> colmapBinary(videos(root.resolve("videos")).resolveSibling("sparse/0"));
            case "transforms" -> transforms(frameFolders(root, "images"), FRAMES);
            case "nerfstudio" -> transforms(photos(root, "images"), 1);
            case "dynamic3dgs" -> panoptic(frameFolders(root, "ims"));
            default -> throw new IllegalArgumentException(layout);
        }
        return root;
    }

    public static void text(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
    }

    public static void replace(Path file, String regex, String replacement) throws IOException {
        String changed = Files.readString(file).replaceFirst(regex, replacement);
        assertThat(changed).as("an edit of " + file).isNotEqualTo(Files.readString(file));
        Files.writeString(file, changed);
    }

    public static void video(Path file, int camera, int frames, double fps) {
        try (VideoWriter writer = new VideoWriter(file, TestCard.WIDTH, TestCard.HEIGHT, fps)) {
            for (int frame = 0; frame < frames; frame++) {
                writer.write(TestCard.showing(number(camera, frame)));
            }
            writer.finish();
        }
    }

    public static String ply() {
        return "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\n"
                + "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n"
                + POINTS.stream()
                        .map(point -> join(" ", point.x(), point.y(), point.z()) + " 255 51 0\n")
                        .collect(Collectors.joining());
    }

    public static void openCv(Path folder, List<String> names) throws IOException {
        StringBuilder intri = new StringBuilder("%YAML:1.0\n---\nnames:\n");
        names.forEach(name -> intri.append("   - ").append(name).append('\n'));
        StringBuilder extri = new StringBuilder(intri);
        for (int i = 0; i < names.size(); i++) {
            String name = names.get(i);
            double[] q = camera(i).pose().rotation().quaternion();
            Vec3 axis = new Vec3(q[1], q[2], q[3]);
            Vec3 turn = axis.unit().times(2 * Math.atan2(axis.length(), q[0]));
            Vec3 t = camera(i).pose().translation();
            intri.append(matrix("K_" + name, 3, FOCAL, 0, 31.5, 0, FOCAL, 23.5, 0, 0, 1))
                    .append(matrix("D_" + name, 5, 0, 0, 0, 0, 0));
            // The matrix is wrong on purpose: the Rodrigues vector wins.
            extri.append(matrix("R_" + name, 3, turn.x(), turn.y(), turn.z()))
                    .append(matrix("Rot_" + name, 3, 1, 0, 0, 0, 1, 0, 0, 0, 1))
                    .append(matrix("T_" + name, 3, t.x(), t.y(), t.z()));
        }
        text(folder.resolve("intri.yml"), intri.toString());
        text(folder.resolve("extri.yml"), extri.toString());
    }

    public static void colmapText(Path folder) throws IOException {
        StringBuilder images = new StringBuilder("# Number of images: 3\n");
        StringBuilder points = new StringBuilder();
        for (int i = 2; i >= 0; i--) {
            images.append(40 + i)
                    .append(' ')
                    .append(join(" ", colmapPose(camera(i).pose())))
                    .append(" 7 ")
                    .append(NAMES.get(i))
                    .append(i == 1 ? ".png\n\n" : ".png\n1.5 2.5 -1\n");
            Vec3 point = POINTS.get(2 - i);
            points.append(i)
                    .append(' ')
                    .append(join(" ", point.x(), point.y(), point.z()))
                    .append(" 255 51 0 0.5 40 0\n");
        }
        text(folder.resolve("cameras.txt"), "# CAMERA_ID, MODEL\n7 PINHOLE 128 96 140.0 140.0 64.0 48.0\n");
        text(folder.resolve("images.txt"), images.toString());
        text(folder.resolve("points3D.txt"), points.toString());
    }

    /** A COLMAP model of any cameras, without points. */
    public static void colmapText(Path folder, List<Feed> feeds) throws IOException {
        StringBuilder cameras = new StringBuilder();
        StringBuilder images = new StringBuilder();
        for (int i = 0; i < feeds.size(); i++) {
            Camera camera = feeds.get(i).camera();
            cameras.append(i + " PINHOLE " + camera.width() + " " + camera.height() + " "
                    + join(" ", camera.fx(), camera.fy(), camera.cx(), camera.cy()) + "\n");
            images.append(i + " " + join(" ", colmapPose(camera.pose())) + " " + i + " "
                    + feeds.get(i).name() + ".png\n\n");
        }
        text(folder.resolve("cameras.txt"), cameras.toString());
        text(folder.resolve("images.txt"), images.toString());
    }

    private static void colmapBinary(Path folder) throws IOException {
        ByteBuffer cameras = list(1).putInt(7)
                .putInt(0)
                .putLong(64)
                .putLong(48)
                .putDouble(FOCAL)
                .putDouble(32)
                .putDouble(24);
        ByteBuffer images = list(3);
        ByteBuffer points = list(3);
        for (int i = 0; i < 3; i++) {
            images.putInt(9 - i);
            Arrays.stream(colmapPose(camera(i).pose())).forEach(images::putDouble);
            images.putInt(7)
                    .put((NAMES.get(i) + ".jpg\0").getBytes(StandardCharsets.UTF_8))
                    .putLong(1)
                    .put(new byte[24]);
            Vec3 point = POINTS.get(i);
            points.putLong(i)
                    .putDouble(point.x())
                    .putDouble(point.y())
                    .putDouble(point.z())
                    .put(new byte[] {-1, 51, 0})
                    .putDouble(0.5)
                    .putLong(1)
                    .putLong(0);
        }
        Files.createDirectories(folder);
        for (Map.Entry<String, ByteBuffer> file :
                Map.of("cameras", cameras, "images", images, "points3D", points).entrySet()) {
            Files.write(
                    folder.resolve(file.getKey() + ".bin"),
                    Arrays.copyOf(file.getValue().array(), file.getValue().position()));
        }
    }

    private static double[] colmapPose(Pose pose) {
        double[] q = pose.rotation().quaternion();
        Vec3 t = pose.translation();
        return new double[] {q[0], q[1], q[2], q[3], t.x(), t.y(), t.z()};
    }

    /** Calibrated at four times the pictures' size. */
    public static void posesBounds(Path root) {
        DoubleStream.Builder values = DoubleStream.builder();
        for (int i = 0; i < 3; i++) {
            Pose pose = camera(i).pose();
            for (int axis = 0; axis < 3; axis++) {
                values.add(pose.rotation().get(1, axis))
                        .add(pose.rotation().get(0, axis))
                        .add(-pose.rotation().get(2, axis))
                        .add(pose.centre().get(axis))
                        .add(4 * new Vec3(48, 64, FOCAL).get(axis));
            }
            values.add(1).add(10);
        }
        new Npy(new int[] {3, 17}, values.build().toArray()).write(root.resolve("poses_bounds.npy"));
    }

    public static String transformMatrix(int index) {
        return transformMatrix(camera(index).pose());
    }

    public static String transformMatrix(Pose pose) {
        return IntStream.range(0, 3)
                .mapToObj(axis -> "["
                        + join(
                                ", ",
                                pose.rotation().get(0, axis),
                                -pose.rotation().get(1, axis),
                                -pose.rotation().get(2, axis),
                                pose.centre().get(axis))
                        + "]")
                .collect(Collectors.joining(", ", "\"transform_matrix\": [", ", [0, 0, 0, 1]]"));
    }

    private static void transforms(Path root, int frames) throws IOException {
        StringJoiner entries = new StringJoiner(",\n");
        for (int i = 0; i < 3 * frames; i++) {
            String path = frames == 1 ? ".png\"" : "/" + frameName(i / 3) + "\", \"time\": " + i / 3 / 30.0;
            entries.add("{\"file_path\": \"./images/" + NAMES.get(i % 3) + path + ", " + transformMatrix(i % 3) + "}");
        }
        String lens = frames == 1
                ? "\"w\": 64.0, \"h\": 48.0, \"fl_x\": 70, \"fl_y\": 70, \"cx\": 32, \"cy\": 24"
                : "\"camera_angle_x\": " + 2 * Math.atan(32 / FOCAL);
        text(
                root.resolve("transforms.json"),
                "{" + lens + ", \"ply_file_path\": \"cloud.ply\", \"frames\": [\n" + entries + "]}\n");
        text(root.resolve("cloud.ply"), ply());
    }

    private static void panoptic(Path root) throws IOException {
        for (List<Integer> cameras : List.of(List.of(0), List.of(2, 1))) {
            Function<BiFunction<Integer, Integer, Object>, Object> table = cell -> IntStream.range(0, FRAMES)
                    .mapToObj(frame ->
                            cameras.stream().map(i -> cell.apply(i, frame)).toList())
                    .toList();
            Map<String, Object> meta = new TreeMap<>(Map.of(
                    "w",
                    64,
                    "h",
                    48,
                    "k",
                    table.apply((i, frame) -> new double[][] {{FOCAL, 0, 32}, {0, FOCAL, 24}, {0, 0, 1}}),
                    "w2c",
                    table.apply((i, frame) -> worldToCamera(i)),
                    "fn",
                    table.apply((i, frame) -> NAMES.get(i) + "/" + frameName(frame)),
                    "cam_id",
                    table.apply((i, frame) -> NAMES.get(i))));
            text(
                    root.resolve(cameras.size() == 1 ? "test_meta.json" : "train_meta.json"),
                    new ObjectMapper().writeValueAsString(meta));
        }
        Path array = root.resolve("data.npy");
        new Npy(
                        new int[] {3, 7},
                        POINTS.stream()
                                .flatMapToDouble(p -> DoubleStream.of(p.x(), p.y(), p.z(), 1, 0.2, 0, 1))
                                .toArray())
                .write(array);
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(root.resolve("init_pt_cld.npz")))) {
            ZipEntry entry = new ZipEntry("data.npy");
            entry.setTime(0);
            zip.putNextEntry(entry);
            Files.copy(array, zip);
        }
    }

    public static double[][] worldToCamera(int index) {
        Pose pose = camera(index).pose();
        double[][] rows = {null, null, null, {0, 0, 0, 1}};
        for (int row = 0; row < 3; row++) {
            Vec3 axis = pose.rotation().row(row);
            rows[row] = new double[] {
                axis.x(), axis.y(), axis.z(), pose.translation().get(row)
            };
        }
        return rows;
    }

    private static Path videos(Path folder) {
        IntStream.range(0, 3).forEach(i -> video(folder.resolve(NAMES.get(i) + ".mp4"), i, FRAMES, 30));
        return folder;
    }

    private static Path photos(Path root, String folder) {
        IntStream.range(0, 3)
                .forEach(i -> PictureFiles.writePng(
                        TestCard.showing(number(i, 0)), root.resolve(folder).resolve(NAMES.get(i) + ".png")));
        return root;
    }

    private static Path frameFolders(Path root, String folder) {
        for (int i = 0; i < 3 * FRAMES; i++) {
            PictureFiles.writePng(
                    TestCard.showing(number(i % 3, i / 3)),
                    root.resolve(folder).resolve(NAMES.get(i % 3)).resolve(frameName(i / 3)));
        }
        return root;
    }

    /** Numbered from 8 without padding, so that the order as text is wrong. */
    public static String frameName(int frame) {
        return "frame_" + (frame + 8) + ".png";
    }

    private static String matrix(String key, int rows, double... data) {
        return key + ": !!opencv-matrix\n   rows: " + rows + "\n   cols: " + data.length / rows
                + "\n   dt: d\n   data: [ " + join(",\n       ", data).replaceAll("\\.0\\b", ".") + " ]\n";
    }

    private static ByteBuffer list(long count) {
        return ByteBuffer.allocate(1024).order(ByteOrder.LITTLE_ENDIAN).putLong(count);
    }

    private static String join(String separator, double... values) {
        return Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining(separator));
    }
}
