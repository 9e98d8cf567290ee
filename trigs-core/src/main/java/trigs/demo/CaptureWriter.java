package trigs.demo;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.OutputGuard;
import trigs.io.TextFiles;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Writes pictures and cameras in the layout of Dynamic 3D Gaussians, which names its own held-out cameras. */
final class CaptureWriter {
    static final String LAST_FILE = "test_meta.json";

    private static final String TRAINING_FILE = "train_meta.json";

    private CaptureWriter() {}

    /** A write that was cut short leaves pictures of ours, and perhaps the start of the training cameras' file. */
    static void check(Rig rig, Path folder) {
        OutputGuard guard = new OutputGuard();
        guard.checkChosen(rig.feeds().stream()
                .flatMap(feed -> IntStream.range(0, rig.frames()).mapToObj(frame -> fileName(feed, frame)))
                .map(folder.resolve("ims")::resolve)
                .toList());
        guard.checkChosen(
                List.of(folder.resolve(TRAINING_FILE)),
                file -> new ObjectMapper()
                        .writeValueAsString(meta(rig.training(), rig.frames()))
                        .startsWith(TextFiles.read(file).strip()));
    }

    static void write(Rig rig, BiFunction<Feed, Integer, Picture> pictures, Path folder, Workers workers)
            throws IOException {
        for (Feed feed : rig.feeds()) {
            Files.createDirectories(folder.resolve("ims").resolve(feed.name()));
        }
        int cameras = rig.feeds().size();
        workers.forEach(cameras * rig.frames(), (task, worker) -> {
            Feed feed = rig.feeds().get(task % cameras);
            int frame = task / cameras;
            PictureFiles.writePng(
                    pictures.apply(feed, frame), folder.resolve("ims").resolve(fileName(feed, frame)));
        });
        ObjectMapper json = new ObjectMapper();
        json.writeValue(folder.resolve(TRAINING_FILE).toFile(), meta(rig.training(), rig.frames()));
        json.writeValue(folder.resolve(LAST_FILE).toFile(), meta(rig.heldOut(), rig.frames()));
    }

    private static Map<String, Object> meta(List<Feed> feeds, int frames) {
        Map<String, Object> meta = new LinkedHashMap<>();
        meta.put("w", feeds.get(0).camera().width());
        meta.put("h", feeds.get(0).camera().height());
        meta.put("k", table(feeds, frames, (feed, frame) -> intrinsics(feed.camera())));
        meta.put(
                "w2c",
                table(
                        feeds,
                        frames,
                        (feed, frame) -> worldToCamera(feed.camera().pose())));
        meta.put("fn", table(feeds, frames, CaptureWriter::fileName));
        meta.put("cam_id", table(feeds, frames, (feed, frame) -> Integer.valueOf(feed.name())));
        return meta;
    }

    /** The layout indexes each of its tables by [frame][camera]. */
    private static List<List<Object>> table(List<Feed> feeds, int frames, BiFunction<Feed, Integer, Object> entry) {
        return IntStream.range(0, frames)
                .mapToObj(frame ->
                        feeds.stream().map(feed -> entry.apply(feed, frame)).toList())
                .toList();
    }

    private static String fileName(Feed feed, int frame) {
        return String.format(Locale.ROOT, "%s/%06d.png", feed.name(), frame);
    }

    private static double[][] intrinsics(Camera camera) {
        return new double[][] {{camera.fx(), 0, camera.cx()}, {0, camera.fy(), camera.cy()}, {0, 0, 1}};
    }

    private static double[][] worldToCamera(Pose pose) {
        double[][] matrix = new double[4][];
        for (int row = 0; row < 3; row++) {
            Vec3 axis = pose.rotation().row(row);
            matrix[row] = new double[] {
                axis.x(), axis.y(), axis.z(), pose.translation().get(row)
            };
        }
        matrix[3] = new double[] {0, 0, 0, 1};
        return matrix;
    }
}
