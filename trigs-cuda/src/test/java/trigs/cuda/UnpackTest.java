package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import jcuda.Pointer;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.Backend;
import trigs.backend.Optimiser;
import trigs.backend.Step;
import trigs.image.PackedPicture;
import trigs.image.Picture;
import trigs.model.Layout;
import trigs.model.MotionModel;

@Tag("any-gpu")
class UnpackTest {
    /** Rows that are shorter than a group, that split groups, and that outnumber a small grid's threads. */
    @ParameterizedTest
    @CsvSource({"1, 1", "3, 5", "7, 9", "8, 8", "27, 19", "64, 36", "1101, 5"})
    void givesBackEveryByteOfThePictureAndItsMask(int width, int height) {
        CheckPicture check = CheckPicture.of(width, height);
        try (Device device = Simulator.anyDevice();
                Workspace workspace = new Workspace(device)) {
            PinnedBuffer pinned = workspace.pinned();
            PackedPicture packed = check.packed(pinned::bytes);
            byte[] planes = new byte[4 * width * height];
            Driver.check(JCudaDriver.cuMemcpyDtoH(
                    Pointer.to(planes),
                    new Unpack(device.stream(), workspace).run(packed, pinned, workspace.buffer()),
                    planes.length));
            Picture expected = check.picture();
            assertThat(Arrays.copyOf(planes, 3 * width * height)).isEqualTo(expected.rgb());
            assertThat(Arrays.copyOfRange(planes, 3 * width * height, planes.length))
                    .isEqualTo(expected.valid());
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "7, 9", "27, 19", "64, 36"})
    void findsTheMeansOfBlocksThatTheEdgesCut(int width, int height) {
        CheckPicture check = CheckPicture.of(width, height);
        try (Device device = Simulator.anyDevice();
                Workspace workspace = new Workspace(device)) {
            PinnedPool pool = new PinnedPool(workspace);
            assertThat(pool.blockMeans(check.packed(pool))).isEqualTo(check.blockMeans());
        }
    }

    @Test
    void theCheckPictureHasEveryMode() {
        PackedPicture packed = CheckPicture.of(40, 24).packed(ByteBuffer::allocate);
        assertThat(IntStream.range(0, 3 * 40 * 24 / 8)
                        .map(group -> packed.bytes().get(packed.colourStart() + group / 2) >> group % 2 * 4 & 15)
                        .distinct())
                .hasSize(16);
    }

    @Test
    void aPictureThatAnotherThreadPackedServesOneStep() {
        CheckScene scene = CheckScene.of(new Layout(MotionModel.NONE, true, 0), 20, 20, 12);
        CheckPicture check = CheckPicture.of(20, 12);
        try (Backend gpu = new CudaBackend(Simulator.anyDevice(), 1);
                Optimiser expected = scene.optimiserOn(gpu);
                Optimiser actual = scene.optimiserOn(gpu)) {
            Step step = scene.stepOn(CompletableFuture.supplyAsync(
                            () -> check.packed(actual.packedTargetMemory().orElseThrow()),
                            work -> new Thread(work).start())
                    .join());
            assertThat(actual.step(step).l1())
                    .isCloseTo(expected.step(scene.stepOn(check.picture())).l1(), within(1e-12));
            assertThatThrownBy(() -> actual.step(step)).hasMessageContaining("serves one step");
        }
    }
}
