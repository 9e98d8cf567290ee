package trigs.capture;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.capture.files.FrameSource;
import trigs.image.PictureFiles;
import trigs.math.Vec3;
import trigs.sweep.SweepPlan;
import trigs.testing.Studio;
import trigs.testing.TestData;

/** A damaged file either loads or is refused as bad input. Nothing else may be thrown. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MutationTest {
    @TempDir
    Path root;

    @ParameterizedTest
    @CsvSource({
        "easyvolcap, intri.yml",
        "easyvolcap, extri.yml",
        "easyvolcap, sync.json",
        "easyvolcap, scene.yaml",
        "llff, poses_bounds.npy",
        "colmap-photos, sparse/0/cameras.txt",
        "colmap-photos, sparse/0/images.txt",
        "colmap-photos, sparse/0/points3D.txt",
        "colmap-videos, sparse/0/cameras.bin",
        "colmap-videos, sparse/0/images.bin",
        "colmap-videos, sparse/0/points3D.bin",
        "nerfstudio, transforms.json",
        "nerfstudio, cloud.ply",
        "transforms, transforms.json",
        "dynamic3dgs, train_meta.json",
        "dynamic3dgs, init_pt_cld.npz"
    })
    void calibrationsAndClouds(String format, String file) throws IOException {
        Studio.write(format, root);
        Studio.text(root.resolve("sync.json"), "{\"cam00\": 0.01, \"cam02\": -0.002, \"cam10\": 0}");
        Studio.text(
                root.resolve("scene.yaml"),
                "data: .\nframes: 1\ntest_cameras: [cam02]\nbackground: [0, 0.5, 1]\ntrain:\n  seed: 1\n");
        mutate(root.resolve(file), () -> new Loaded(root.resolve("scene.yaml")).readEverything());
    }

    @ParameterizedTest
    @ValueSource(strings = {"cameras.xml", "calibration.toml", "calibration.json"})
    void calibrationsOfOtherTools(String name) throws IOException {
        Files.delete(Studio.write("llff", root).resolve("poses_bounds.npy"));
        Studio.text(
                root.resolve(name),
                name.endsWith("xml")
                        ? CalibrationFormatsTest.metashape("<f>70</f><k1>0.01</k1>", true)
                        : name.endsWith("toml")
                                ? CalibrationFormatsTest.toml(Studio.NAMES::get)
                                : CalibrationFormatsTest.panoptic().replace("00_", "cam"));
        mutate(root.resolve(name), () -> new Loaded(root).readEverything());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "16-bit.png",
                "palette.png",
                "exif-clockwise.jpg",
                "progressive.jpg",
                "lzw.tif",
                "16-bit.tif",
                "lossless.webp",
                "lossy.webp",
                "interlaced.png",
                "linear.exr",
                "half-transparent.exr"
            })
    void pictures(String name) throws IOException {
        Path file = Files.copy(TestData.fixture("pictures/" + name), root.resolve(name));
        mutate(file, () -> {
            PictureFiles.header(file);
            PictureFiles.read(file);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"h264-untagged.mp4", "hevc-10bit-bt2020.mp4", "vp9-full-range.webm", "prores-alpha.mov"})
    void videos(String name) throws IOException {
        Path file = Files.copy(TestData.fixture("video/" + name), root.resolve(name));
        mutate(file, () -> {
            FrameSource video = new FrameSource.Video(file);
            try (Capture.Frames frames = video.open(video.frames() / 2, Vec3.ZERO, 1)) {
                IntStream.range(video.frames() / 2, video.frames()).forEach(frame -> frames.next());
            }
        });
    }

    @ParameterizedTest
    @CsvSource({"easyvolcap, sync.json", "nerfstudio, transforms.json", "dynamic3dgs, train_meta.json"})
    void oddValuesInValidJson(String format, String file) throws IOException {
        Studio.write(format, root);
        Studio.text(root.resolve("sync.json"), "{\"cam00\": 0.01, \"cam02\": -0.002, \"cam10\": 0}");
        Mutations.assertLoadsOrRefuses(
                root, root.resolve(file), Mutations::ofJson, () -> new Loaded(root).readEverything());
    }

    /** The mutations fall within the EXIF segment alone. A damaged segment counts as none, unless it breaks the JPEG. */
    @Test
    void exif() throws IOException {
        Path file = Files.copy(TestData.fixture("pictures/exif-clockwise.jpg"), root.resolve("photo.jpg"));
        int start = Files.readString(file, StandardCharsets.ISO_8859_1).indexOf("Exif") - 2;
        Mutations.assertLoadsOrRefuses(
                root,
                file,
                (intact, random) -> {
                    byte[] bytes = intact.clone();
                    byte[] damaged = Mutations.of(Arrays.copyOfRange(intact, start, start + intact[start + 1]), random);
                    System.arraycopy(damaged, 0, bytes, start, damaged.length);
                    return bytes;
                },
                () -> PictureFiles.header(file).orientation().apply(PictureFiles.read(file)));
    }

    @Test
    void correctedRigs() throws IOException {
        Path file = Files.copy(TestData.fixture("released/0.2.0/rig/corrected-rig.json"), root.resolve("rig.json"));
        mutate(file, () -> CorrectedRig.read(file));
        Mutations.assertLoadsOrRefuses(root, file, Mutations::ofJson, () -> CorrectedRig.read(file));
    }

    @Test
    void sweepPlans() throws IOException {
        Path file = Files.writeString(root.resolve("plan.yaml"), """
                scenes: [selfcap/bike1, n3v/flame_steak]
                frames: [10, 20]
                set: {iterations: 300, preset: draft}
                variants:
                  linear: {motion: linear}
                  full: {}
                slurm: {gpus: 1, cpus: 8, memory: 64G, time: "4:00:00"}
                """);
        mutate(file, () -> SweepPlan.read(file));
    }

    private void mutate(Path file, Runnable load) throws IOException {
        Mutations.assertLoadsOrRefuses(root, file, Mutations::of, load);
    }
}
