package trigs.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.checkpoint.GaussianPly;
import trigs.io.InputException;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.motion.Trajectory;
import trigs.testing.Carousel;
import trigs.testing.TestData;

class SpzTest {
    @TempDir
    Path folder;

    /** The fixture is what splat-transform 3.13.1 read from the SPZ of this moment. */
    @Test
    void anotherReaderFindsTheSameGaussians() throws IOException {
        Gaussians moment = Moment.of(Carousel.gaussians(12), 0.2);
        Spz.write(moment, folder.resolve("a.spz"));
        assertThat(unzipped(folder.resolve("a.spz"))).isEqualTo(unzipped(TestData.fixture("export/moment.spz")));

        Gaussians read = GaussianPly.read(TestData.fixture("export/moment-as-read.ply"));
        assertThat(read.count()).isEqualTo(moment.count());
        Map<Group, Float> halfSteps = Map.of(
                Group.POSITION, 1 / 8000f, Group.SH_DC, 1 / 76f, Group.SH_REST, 1 / 255f, Group.LOG_SCALE, 1 / 31f);
        for (int i = 0; i < moment.count(); i++) {
            for (Map.Entry<Group, Float> limit : halfSteps.entrySet()) {
                for (int j = 0; j < limit.getKey().fullWidth(); j++) {
                    assertThat(read.get(i, limit.getKey(), j))
                            .isCloseTo(moment.get(i, limit.getKey(), j), within(limit.getValue()));
                }
            }
            Trajectory before = new Trajectory(moment, i);
            Trajectory after = new Trajectory(read, i);
            assertThat(after.opacity(0)).isCloseTo(before.opacity(0), within(1 / 500.0));
            Vec3 slant = new Vec3(1, 2, 3).unit();
            assertThat(after.orientation(0)
                            .times(slant)
                            .minus(before.orientation(0).times(slant))
                            .length())
                    .isLessThan(0.005);
        }
    }

    @Test
    void aLargeSceneGivesUpFractionBitsAndDoesNotWrap() throws IOException {
        Gaussians moment = Moment.of(Carousel.gaussians(1), 0);
        moment.set(0, Group.POSITION, 0, 5000.25);
        Spz.write(moment, folder.resolve("a.spz"));
        ByteBuffer bytes = ByteBuffer.wrap(unzipped(folder.resolve("a.spz"))).order(ByteOrder.LITTLE_ENDIAN);
        assertThat(Math.scalb((double) (bytes.getInt(16) << 8 >> 8), -bytes.get(13)))
                .isEqualTo(5000.25);

        moment.set(0, Group.POSITION, 0, 1e7);
        assertThatThrownBy(() -> Spz.write(moment, folder.resolve("a.spz"))).isInstanceOf(InputException.class);
    }

    private static byte[] unzipped(Path file) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            return in.readAllBytes();
        }
    }
}
