package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Feed;
import trigs.camera.OpticalAxes;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.FrameSource;
import trigs.capture.formats.CloudFile;
import trigs.capture.formats.ColmapModel;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.testing.TestData;

@Tag("real-data")
class RealCapturesTest {
    @ParameterizedTest
    @CsvSource({
        "basketball, dynamic3dgs, 27, 4, 150, 640, 0",
        "workshop, selfcap, 16, 0, 1200, 320, 0",
        "flame-steak-still, colmap, 21, 0, 1, 672, 7298",
        "formats/n3v-five-views, llff, 5, 0, 1, 2704, 0",
        "formats/colmap-text-maupertuis, colmap, 4, 0, 1, 1919, 1039",
        "formats/colmap-bin-rigs-frames, colmap, 25, 0, 1, 675, 1409",
        "formats/easymocap-opencv-writer, easyvolcap, 6, 0, 1, 1920, 0",
        "formats/nerfstudio-transforms, transforms, 417, 0, 1, 4032, 0",
        "formats/metashape, metashape, 47, 0, 1, 4224, 0",
        "formats/anipose, anipose, 3, 0, 1, 1920, 0",
        "formats/panoptic-studio, panoptic, 520, 0, 1, 1920, 0",
        "formats/dnerf-mutant, transforms, 0, 2, 150, 800, 0"
    })
    void load(String name, String layout, int training, int heldOut, int frames, int width, int points) {
        Loaded loaded = new Loaded(TestData.real(name));
        Rig rig = loaded.plan.rig();
        Feed last = rig.feeds().get(rig.feeds().size() - 1);
        assertThat(loaded.plan.layout()).isEqualTo(layout);
        assertThat(List.of(
                        rig.training().size(),
                        rig.heldOut().size(),
                        rig.frames(),
                        last.camera().width()))
                .containsExactly(training, heldOut, frames, width);
        assertThat(loaded.plan.points().stream()
                        .mapToInt(cloud -> cloud.read().count())
                        .sum())
                .isEqualTo(points);
        assertThat(loaded.warnings).allMatch(warning -> warning.matches(".*(missing|does not exist).*"));
        if (last.frames() > 0) {
            assertThat(loaded.picture(last.name(), last.frames() - 1).width()).isEqualTo(width);
        }
    }

    @Test
    void colmapsPointsReprojectWithTheStatedError() throws IOException {
        Path folder = TestData.real("formats/colmap-bin-rigs-frames");
        ColmapModel model = ColmapModel.read(folder);
        float[] positions = new CloudFile(folder.resolve("points3D.bin"), true)
                .read(Vec3.ZERO)
                .positions();
        Map<Long, Vec3> points = new HashMap<>();
        ByteBuffer file = bytes(folder.resolve("points3D.bin"));
        for (long count = file.getLong(); points.size() < count; ) {
            points.put(file.getLong(), Vec3.at(positions, 3 * points.size()));
            file.position(file.position() + 43 + 8 * (int) file.getLong(file.position() + 35));
        }
        DoubleStream.Builder errors = DoubleStream.builder();
        file = bytes(folder.resolve("images.bin")).position(8);
        for (ColmapModel.Photo photo : model.photos()) {
            Intrinsics intrinsics = model.intrinsics(photo);
            file.position(file.position() + 65 + photo.name().length());
            for (long left = file.getLong(); left > 0; left--) {
                double u = file.getDouble();
                double v = file.getDouble();
                long id = file.getLong();
                if (id >= 0) {
                    Vec3 seen = model.pose(photo).toCamera(points.get(id));
                    double[] bent = new double[2];
                    intrinsics.distortion().bend(seen.x() / seen.z(), seen.y() / seen.z(), bent);
                    errors.add(Math.hypot(
                            intrinsics.fx() * bent[0] + intrinsics.cx() - u,
                            intrinsics.fy() * bent[1] + intrinsics.cy() - v));
                }
            }
        }
        assertThat(errors.build().average().orElseThrow()).isCloseTo(0.96, within(0.006));
    }

    /** Each of these rigs surrounds its subject, which only the right convention shows. */
    @ParameterizedTest
    @ValueSource(strings = {"metashape", "panoptic-studio"})
    void aRealDomesCamerasAreAimedAtOnePlace(String name) {
        List<Pose> poses = new Loaded(TestData.real("formats/" + name))
                .plan.rig().feeds().stream().map(feed -> feed.camera().pose()).toList();
        Vec3 middle = OpticalAxes.crossing(poses).orElseThrow();
        assertThat(poses).allMatch(pose -> pose.toCamera(middle).unit().z() > Math.cos(Math.toRadians(35)));
    }

    @Test
    void llffAndColmapAgreeOnTheSameRealRig() {
        Loaded llff = new Loaded(TestData.real("formats/n3v-five-views"));
        Loaded colmap = new Loaded(TestData.real("flame-steak-still"));
        Map.of("2", "cam03", "3", "cam05", "4", "cam08", "5", "cam14").forEach((photo, camera) -> {
            double[] difference = relative(llff, "1", photo)
                    .times(relative(colmap, "cam00", camera).transposed())
                    .quaternion();
            assertThat(Math.toDegrees(2 * Math.acos(Math.min(1, Math.abs(difference[0])))))
                    .isLessThan(0.1);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"cam01.mp4", "cam02.mp4"})
    void aSeekInARealVideoGivesTheFrameThatPlayingDoes(String name) {
        FrameSource video = new FrameSource.Video(TestData.real("formats/videos/" + name));
        assertThat(video.frames()).isEqualTo(100);
        try (Capture.Frames played = video.open(0, Vec3.ZERO, 1);
                Capture.Frames sought = video.open(13, Vec3.ZERO, 2)) {
            byte[] first = played.next().rgb();
            IntStream.range(1, 13).forEach(frame -> played.skip());
            assertThat(sought.next().rgb()).isEqualTo(played.next().rgb()).isNotEqualTo(first);
        }
    }

    private static Mat3 relative(Loaded rig, String from, String to) {
        return rig.feed(to)
                .camera()
                .pose()
                .rotation()
                .times(rig.feed(from).camera().pose().rotation().transposed());
    }

    private static ByteBuffer bytes(Path file) throws IOException {
        return ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
    }
}
