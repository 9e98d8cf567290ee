package trigs.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.backend.Optimiser;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.config.SceneConfig;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.WorkFailedException;
import trigs.model.Gaussians;
import trigs.model.Group;

class TrainingRunTest {
    private static final int FAULTY_STEP = 25;

    @TempDir
    Path folder;

    private final Backend cpu = new CpuBackend(1);
    private TrainingRun run;

    @BeforeEach
    void film() throws IOException {
        new DemoCapture(4, 32, 24, 3).write(folder.resolve("toys"), cpu.workers());
        SceneConfig scene = SceneConfig.load(folder.resolve("toys").toString(), null);
        run = new TrainingRun(
                TrainingRun.configured(scene, Map.of("iterations", "400", "gaussians", "100")),
                folder.resolve("run"),
                false,
                10);
    }

    @AfterEach
    void close() {
        cpu.close();
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    /** The CPU back end, with some of its Gaussians turned to NaN during one step. */
    private Backend spoiling(int count) {
        AtomicInteger steps = new AtomicInteger();
        return proxy(Backend.class, (backend, method, arguments) -> {
            Object made = method.invoke(cpu, arguments);
            return !(made instanceof Optimiser real)
                    ? made
                    : proxy(Optimiser.class, (optimiser, call, values) -> {
                        if (call.getName().equals("step") && steps.incrementAndGet() == FAULTY_STEP) {
                            IntStream.range(0, count)
                                    .forEach(i -> real.gaussians().set(i, Group.POSITION, 0, Double.NaN));
                        }
                        return call.invoke(real, values);
                    });
        });
    }

    private static void assertValid(Gaussians gaussians) {
        assertThat(IntStream.range(0, gaussians.count())).allMatch(gaussians::isSound);
    }

    @Test
    @Tag("trains")
    void aFewInvalidGaussiansAreRecycledAndCounted() throws IOException {
        assertValid(run.train(spoiling(3), Reporter.SILENT).gaussians());
        Stream<String> steps =
                Files.readAllLines(run.folder().resolve("losses.csv")).stream().skip(2);
        assertThat(steps.mapToInt(row -> Integer.parseInt(row.substring(row.lastIndexOf(',') + 1)))
                        .sum())
                .isEqualTo(3);
    }

    @Test
    @Tag("trains")
    void aDivergingRunStopsAtItsLastGoodCheckpoint() {
        assertThatThrownBy(() -> run.train(spoiling(60), Reporter.SILENT))
                .isInstanceOf(WorkFailedException.class)
                .hasMessageContainingAll("diverged", "of 100 Gaussians have a NaN", "step 20");
        Model kept = Models.open(run.folder());
        assertThat(kept.step()).isEqualTo(20);
        assertValid(kept.gaussians());
        assertThat(run.isFinished()).isFalse();
    }

    @Test
    void tooLargeABudgetIsRefusedBeforeAnyWork() {
        Backend small = proxy(Backend.class, (backend, method, arguments) -> switch (method.getName()) {
            case "requireMemory" -> throw new InputException("lower --gaussians");
            case "optimiser" -> throw new AssertionError("work began");
            default -> method.invoke(cpu, arguments);
        });
        // Decoding, checking and seeding each begin a line of progress.
        Reporter idle = proxy(Reporter.class, (reporter, method, arguments) -> {
            assertThat(method.getName()).as("work began").isNotEqualTo("begin");
            return null;
        });
        assertThatThrownBy(() -> run.train(small, idle)).hasMessage("lower --gaussians");
        assertThat(run.folder()).doesNotExist();
    }
}
