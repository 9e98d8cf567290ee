package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import jcuda.Pointer;
import jcuda.driver.CUevent;
import jcuda.driver.CUresult;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import trigs.io.WorkFailedException;

/** Shows that each of the simulator's checks can fail. The kernels are those of probes.cu. */
class SimulatorTest {
    private static final int WORDS = 321;

    private final Device device = Simulator.device();
    private final Workspace workspace = new Workspace(device);
    private final DeviceBuffer out = workspace.buffer(4 * WORDS);

    @AfterEach
    void close() {
        workspace.close();
        device.close();
    }

    private int launch(String kernel, int gridY, int threads, int sharedBytes, Pointer address, int index) {
        Pointer arguments = Pointer.to(Pointer.to(address), Pointer.to(new int[] {index}));
        return JCudaDriver.cuLaunchKernel(
                device.kernel(kernel), 1, gridY, 1, threads, 1, 1, sharedBytes, device.stream(), arguments, null);
    }

    private int[] run(String kernel, int blocks, int threads, int index) {
        Pointer arguments = Pointer.to(Pointer.to(out.at(0)), Pointer.to(new int[] {index}));
        Driver.check(JCudaDriver.cuLaunchKernel(
                device.kernel(kernel), blocks, 1, 1, threads, 1, 1, 0, device.stream(), arguments, null));
        return contents();
    }

    private int[] contents() {
        int[] words = new int[WORDS];
        out.download(Pointer.to(words), 4 * WORDS);
        return words;
    }

    @ParameterizedTest
    @EnumSource
    void collectivesMeanWhatCudaSays(Simulator.Order order) {
        Simulator.setOrder(order.ordinal());
        out.clear(4 * WORDS);
        int[] words = run("probe_collectives", 1, 64, 0);
        for (int thread = 0; thread < 64; thread++) {
            assertThat(words[thread]).isEqualTo(563 - thread);
            assertThat(words[64 + thread]).isEqualTo(thread ^ 1);
            assertThat(words[128 + thread]).isEqualTo(thread % 32 < 2 ? thread : thread - 2);
            assertThat(words[192 + thread]).isEqualTo(thread % 2 * 0b1010);
            assertThat(words[256 + thread]).isEqualTo(0xff << (thread & 24));
        }
        assertThat(words[320]).isEqualTo(63 * 32);
    }

    private int[] arrivals(Simulator.Order order) {
        Simulator.setOrder(order.ordinal());
        out.clear(4);
        return Arrays.copyOfRange(run("probe_arrival", 4, 64, 0), 1, 257);
    }

    @Test
    void threadsAndBlocksRunInSeveralOrders() {
        int[] forward = arrivals(Simulator.Order.FORWARD);
        int[] backward = arrivals(Simulator.Order.BACKWARD);
        assertThat(forward).isEqualTo(IntStream.range(0, 256).toArray());
        assertThat(backward).isEqualTo(IntStream.range(0, 256).map(i -> 255 - i).toArray());
        assertThat(arrivals(Simulator.Order.SHUFFLED))
                .containsExactlyInAnyOrder(forward)
                .isNotEqualTo(forward)
                .isNotEqualTo(backward);
    }

    @Test
    void freshMemoryIsPoisoned() {
        assertThat(contents()).containsOnly(-1);
        out.clear(4 * WORDS);
        assertThat(run("probe_shared", 2, 1, 3)).startsWith(-1, -1, 0);
    }

    @Test
    void theLastWordIsInBounds() {
        assertThat(run("probe_write", 1, 1, WORDS - 1)).endsWith(-1, 1);
    }

    @ParameterizedTest
    @CsvSource({
        "probe_write, 1, 321, outside every allocation",
        "probe_write, 1, -1, outside every allocation",
        "probe_write_vector, 1, 320, outside every allocation",
        "probe_write_vector, 1, 2, misaligned",
        "probe_shared, 1, 4, outside its array",
        "probe_early_return, 64, 0, barrier that not all threads reach",
        "probe_two_barriers, 64, 0, barrier that not all threads reach",
        "probe_absent_lane, 64, 0, warp mask",
        "probe_absent_lane, 4, 0, warp mask",
        "probe_foreign_lane, 64, 0, lane outside its mask",
        "probe_missing_barrier, 64, 0, data race",
        "probe_missing_warp_barrier, 64, 0, data race",
        "probe_shared_byte, 64, 0, data race",
        "probe_missing_atomic, 1, 0, data race"
    })
    void aFaultyKernelFailsAndSpoilsItsContext(String kernel, int threads, int index, String reason) {
        assertThatThrownBy(() -> run(kernel, 2, threads, index)).hasMessageContainingAll(kernel, reason);
        assertThatThrownBy(this::contents)
                .isInstanceOf(WorkFailedException.class)
                .hasMessageContainingAll("the GPU failed", "--resume");
    }

    @Test
    void freedMemoryIsOutOfBounds() {
        Pointer stale = out.at(0);
        out.free();
        launch("probe_write", 1, 1, 0, stale, 0);
        assertThatThrownBy(device::await).hasMessageContaining("outside every allocation");
    }

    @Test
    void aKernelCannotUseHostMemory() {
        launch("probe_write", 1, 1, 0, Pointer.to(ByteBuffer.allocateDirect(4)), 0);
        assertThatThrownBy(device::await).hasMessageContaining("host memory");
    }

    @Test
    void theHostCannotUseDeviceMemory() {
        assertThatThrownBy(() -> out.download(out.at(4), 4)).hasMessageContaining("device pointer used as host memory");
        assertThatThrownBy(() -> out.upload(out.at(4), 4)).hasMessageContaining("device pointer used as host memory");
    }

    @Test
    void copiesAreBounded() {
        assertThatThrownBy(() -> out.download(new float[WORDS + 1])).hasMessageContaining("outside every allocation");
        assertThatThrownBy(() -> out.clear(4 * WORDS + 1)).hasMessageContaining("outside every allocation");
    }

    @Test
    void anotherThreadHasNoContext() {
        assertThatThrownBy(CompletableFuture.runAsync(this::contents, work -> new Thread(work).start())::join)
                .hasMessageContaining("no context is current");
    }

    @ParameterizedTest
    @CsvSource({"1, 1025, 0, block size", "65536, 1, 0, grid size", "0, 1, 0, grid size", "1, 1, 49153, shared memory"})
    void launchesKeepToTheHardwareLimits(int gridY, int threads, int sharedBytes, String reason) {
        assertThat(Driver.describe(launch("probe_write", gridY, threads, sharedBytes, out.at(0), 0)))
                .contains(reason);
    }

    @Test
    void queuedWorkIsNotDoneUntilItIsWaitedFor() {
        PinnedBuffer pinned = workspace.pinned();
        ByteBuffer host = pinned.bytes(4).putInt(0, 7);
        CUstream other = new CUstream();
        CUevent copied = new CUevent();
        JCudaDriver.cuStreamCreate(other, 0);
        JCudaDriver.cuEventCreate(copied, 0);
        JCudaDriver.cuMemcpyDtoHAsync(pinned.address(), out.at(0), 4, other);
        JCudaDriver.cuEventRecord(copied, other);
        device.await();
        assertThat(host.getInt(0)).isEqualTo(7);
        JCudaDriver.cuStreamWaitEvent(device.stream(), copied, 0);
        device.await();
        assertThat(host.getInt(0)).isEqualTo(-1);
        assertThat(JCudaDriver.cuMemcpyDtoHAsync(Pointer.to(ByteBuffer.allocateDirect(4)), out.at(0), 4, other))
                .isEqualTo(CUresult.CUDA_ERROR_INVALID_VALUE);
    }
}
