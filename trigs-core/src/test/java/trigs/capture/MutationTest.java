package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.capture.files.FrameSource;
import trigs.image.PictureFiles;
import trigs.io.InputException;
import trigs.math.Vec3;
import trigs.testing.Studio;
import trigs.testing.TestData;

/** A damaged file either loads or is refused as bad input. Nothing else may be thrown. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MutationTest {
    private static final int TRIALS = Integer.getInteger("trigs.mutations", 40);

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
    void calibrationsAndClouds(String layout, String file) throws IOException {
        Studio.write(layout, root);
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
                "lossy.webp"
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

    private void mutate(Path file, Runnable load) throws IOException {
        load.run();
        byte[] sound = Files.readAllBytes(file);
        int refused = 0;
        for (int seed = 0; seed < TRIALS; seed++) {
            Files.write(file, Mutations.of(sound, new Random(new SplittableRandom(seed).nextLong())));
            try {
                load.run();
            } catch (InputException fault) {
                assertThat(fault).as("seed " + seed).hasMessageContaining(root.toString());
                refused++;
            } catch (RuntimeException | OutOfMemoryError fault) {
                throw new AssertionError(file.getFileName() + " with seed " + seed, fault);
            }
        }
        assertThat(refused).isPositive();
    }
}
