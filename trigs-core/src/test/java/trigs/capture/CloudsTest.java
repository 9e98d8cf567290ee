package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.capture.formats.CloudFile;
import trigs.io.Npy;
import trigs.math.Vec3;
import trigs.testing.Studio;

class CloudsTest {
    @TempDir
    Path root;

    @Test
    void selfCapsSmallestNumberIsFrameZeroAndTheLeakIsReported() throws IOException {
        Studio.write("selfcap", root);
        for (String file :
                List.of("pcds/005201.ply", "dense_pcds/005202.ply", "dense_pcds/005203.ply", "dense_pcds/005210.ply")) {
            Studio.text(root.resolve(file), Studio.ply());
        }
        Loaded loaded = new Loaded(root, "start_frame=1", "fps=10", "test_cameras=cam02");
        assertThat(loaded.plan.points()).extracting(Capture.Points::time).containsExactly(0.1, 0.2);
        loaded.assertWarned("dense_pcds", "held-out cam02");
        assertThat(new Loaded(root, "points=pcds", "fps=10").plan.points())
                .extracting(Capture.Points::time)
                .containsExactly(0.0, 0.1);
        Loaded one = new Loaded(root, "points=dense_pcds/005202.ply", "fps=10", "test_cameras=cam02");
        assertThat(one.plan.points()).extracting(Capture.Points::time).containsExactly(0.2);
        one.assertWarned("005202.ply", "held-out cam02");
        Loaded without = new Loaded(root, "points=none", "test_cameras=cam02");
        assertThat(without.plan.points()).isEmpty();
        assertThat(without.warnings).isEmpty();
    }

    @Test
    void aCloudFromOutsideTheClipIsKeptWithAWarning() throws IOException {
        Loaded loaded = new Loaded(Studio.write("colmap-frames", root), "start_frame=2");
        assertThat(loaded.plan.points()).extracting(Capture.Points::time).containsExactly(0.0);
        loaded.assertWarned("points3D.txt", "outside the clip");
    }

    @Test
    void readsKeyframesAsMatchingAndColmapPipelinesWriteThem() throws IOException {
        Path clouds = Files.createDirectory(Studio.write("easyvolcap", root).resolve("matched"));
        new Npy(new int[] {2, 3}, new double[] {Double.NaN, 0, 0, 1, 2, 3})
                .write(clouds.resolve("points3d_frame000001.npy"));
        new Npy(new int[] {2, 3}, new double[] {0, 0, 0, 255, 51, 0}).write(clouds.resolve("colors_frame000001.npy"));
        Studio.colmapText(clouds.resolve("colmap_3/sparse/0"));
        List<Capture.Points> points = new Loaded(root, "points=matched", "fps=1").plan.points();
        assertThat(points).extracting(Capture.Points::time).containsExactly(1.0, 3.0);
        assertThat(points.get(0).read().positions()).containsExactly(1, 2, 3);
        assertThat(points.get(0).read().colours()).containsExactly(1, 0.2f, 0);
        assertThat(points.get(1).read().count()).isEqualTo(3);
        Loaded.assertRefused(root, List.of("points=elsewhere"), "'elsewhere'");
    }

    @Test
    void readsABinaryPlyWithoutColour() throws IOException {
        byte[] header =
                "ply\nformat binary_big_endian 1.0\nelement vertex 1\nproperty float z\nproperty float x\nproperty float y\nend_header\n"
                        .getBytes(StandardCharsets.US_ASCII);
        Path file = Files.write(
                root.resolve("bare.ply"),
                ByteBuffer.allocate(header.length + 12)
                        .put(header)
                        .putFloat(3)
                        .putFloat(1)
                        .putFloat(2)
                        .array());
        PointCloud cloud = new CloudFile(file, false).read(Vec3.ZERO);
        assertThat(cloud.positions()).containsExactly(1, 2, 3);
        assertThat(cloud.colours()).isNull();
    }

    @Test
    void aNumberThatAllCloudsShareIsNotTheFrame() throws IOException {
        Studio.write("easyvolcap", root);
        for (String file : List.of("matched/0_points3D.ply", "matched/2_points3D.ply")) {
            Studio.text(root.resolve(file), Studio.ply());
        }
        assertThat(new Loaded(root, "points=matched", "fps=1").plan.points())
                .extracting(Capture.Points::time)
                .containsExactly(0.0, 2.0);
    }
}
