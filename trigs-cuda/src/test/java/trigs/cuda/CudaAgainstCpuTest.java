package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.backend.Backend;
import trigs.backend.Optimiser;
import trigs.backend.Rates;
import trigs.backend.Relocation;
import trigs.backend.Renderer;
import trigs.backend.Step;
import trigs.cpu.CpuBackend;
import trigs.cuda.StepCheck.Part;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** The two back ends, given the same work. */
@Tag("any-gpu")
class CudaAgainstCpuTest {
    private static final Layout FULL = new Layout(MotionModel.TRIGS, true, 3);
    private static final Layout PLAIN = new Layout(MotionModel.LINEAR, true, 0);

    private final Backend gpu = new CudaBackend(Simulator.anyDevice(), 1);
    private final Backend cpu = new CpuBackend(1);

    @AfterEach
    void close() {
        gpu.close();
        cpu.close();
    }

    private static double distance(float[] expected, float[] actual) {
        return StepCheck.distance(expected, actual, i -> true);
    }

    private void assertAgreeOn(CheckScene scene) {
        assertAgreeOn(scene, scene.step());
    }

    private void assertAgreeOn(CheckScene scene, Step step) {
        try (Optimiser expected = scene.optimiserOn(cpu);
                Optimiser actual = scene.optimiserOn(gpu)) {
            StepCheck found = new StepCheck(expected, actual, step);
            assertThat(found.faults()).isEmpty();
            assertThat(found.error(Part.PICTURE)).isLessThan(1e-4);
            assertThat(found.error(Part.GRADIENTS)).isLessThan(1e-3);
            assertThat(distance(expected.state().tallies(), actual.state().tallies()))
                    .isLessThan(1e-5);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "TRIGS, true, 3",
        "TRIGS, false, 2",
        "LOCAL_SE3, true, 1",
        "LOCAL_SE3, false, 0",
        "NAIVE_SE3, true, 1",
        "LINEAR_BEZIER, true, 0",
        "LINEAR, true, 2",
        "NONE, true, 3"
    })
    void agreeForEveryMotionModel(MotionModel motion, boolean gaugeFixed, int shDegree) {
        assertAgreeOn(CheckScene.of(new Layout(motion, gaugeFixed, shDegree), 60, 27, 19));
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "16, 16", "17, 15", "3, 50", "65, 2"})
    void agreeAtAnySize(int width, int height) {
        assertAgreeOn(CheckScene.of(PLAIN, 40, width, height));
    }

    @Test
    void agreeOnATileOfSeveralBatches() {
        CheckScene scene = CheckScene.of(PLAIN, 900, 12, 9);
        for (int i = 0; i < 900; i++) {
            scene.gaussians().set(i, Group.OPACITY, 0, -3);
            scene.gaussians().set(i, Group.LOG_DURATION, 0, 1);
        }
        assertAgreeOn(scene);
    }

    /** More than 256 tiles take a second pass of the sort, and these splats outgrow the first buffers. */
    @Test
    void agreeOnLongSplatsOverManyTiles() {
        CheckScene scene = CheckScene.of(PLAIN, 12, 300, 230);
        for (int i = 0; i < 12; i++) {
            scene.gaussians().set(i, Group.LOG_SCALE, new Vec3(-0.5, -2.5, -2.5));
        }
        assertAgreeOn(scene);
        assertAgreeOn(scene, scene.focusedStep());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 5})
    void drawTheBackgroundWhenNothingShows(int count) {
        CheckScene scene = CheckScene.of(PLAIN, count, 20, 10);
        for (int i = 0; i < count; i++) {
            scene.gaussians().set(i, Group.TIME, 0, 100);
        }
        try (Optimiser optimiser = scene.optimiserOn(gpu)) {
            assertThat(optimiser.render(scene.step().view()).rgb()).containsOnly(0.1f, 0.3f, 0.2f);
            assertThat(optimiser.step(scene.step()).drawn()).isZero();
            assertThat(optimiser.gaussians().rows()).isEqualTo(scene.gaussians().rows());
        }
    }

    @Test
    void agreeOnDepthAndSpeed() {
        CheckScene scene = CheckScene.of(FULL, 60, 27, 19);
        Image expected = new Image(27, 19);
        Image actual = new Image(27, 19);
        try (Renderer first = cpu.renderer(scene.gaussians());
                Renderer second = gpu.renderer(scene.gaussians())) {
            first.renderGeometry(scene.step().view(), expected);
            second.renderGeometry(scene.step().view(), actual);
        }
        assertThat(distance(expected.rgb(), actual.rgb())).isLessThan(1e-4);
    }

    @Test
    void agreeOverStepsWithAMaskStillGaussiansAndUnusedBands() {
        CheckScene scene = CheckScene.of(FULL, 60, 27, 19);
        for (int i = 0; i < 60; i += 4) {
            scene.gaussians().set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
        }
        Step plain = scene.step();
        byte[] valid = new byte[27 * 19];
        Arrays.fill(valid, 100, 400, (byte) 1);
        Picture masked = new Picture(27, 19, ((Picture) plain.target()).rgb(), valid);
        Step step = new Step(
                plain.view(),
                masked,
                plain.response(),
                1,
                plain.weights(),
                new Rates(plain.rates().ofColumn(), 0.3f, -1.5f, -0.5f));
        try (Optimiser expected = scene.optimiserOn(cpu);
                Optimiser actual = scene.optimiserOn(gpu)) {
            for (int i = 0; i < 3; i++) {
                assertThat(actual.step(step))
                        .usingRecursiveComparison()
                        .withEqualsForType((a, b) -> Math.abs(a - b) <= 1e-5 + 1e-4 * Math.abs(b), Double.class)
                        .isEqualTo(expected.step(step));
            }
            assertThat(distance(expected.gaussians().rows(), actual.gaussians().rows()))
                    .isLessThan(2e-5);
            assertThat(distance(expected.state().secondMoments(), actual.state().secondMoments()))
                    .isLessThan(1e-3);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 40, Integer.MAX_VALUE})
    void relocateToTheSameDonors(int limit) {
        CheckScene scene = CheckScene.of(FULL, 1300, 20, 12);
        scene.gaussians().set(3, Group.BEZIER_NU, 8, Double.NaN);
        scene.gaussians().set(7, Group.POSITION, 0, Double.POSITIVE_INFINITY);
        Relocation relocation = new Relocation(0.05f, limit, 99);
        try (Optimiser expected = scene.optimiserOn(cpu)) {
            expected.step(scene.step());
            try (Optimiser actual = gpu.optimiser(StageChecks.copy(expected.state()))) {
                Relocation.Outcome outcome = actual.relocate(relocation);
                assertThat(outcome).isEqualTo(expected.relocate(relocation));
                assertThat(outcome.unsound()).isEqualTo(Math.min(2, limit));
                float[] rows = expected.gaussians().rows();
                assertThat(StepCheck.distance(rows, actual.gaussians().rows(), i -> Float.isFinite(rows[i])))
                        .isLessThan(1e-6);
                assertThat(actual.state().firstMoments())
                        .isEqualTo(expected.state().firstMoments());
                assertThat(actual.state().secondMoments())
                        .isEqualTo(expected.state().secondMoments());
                assertThat(actual.state().tallies()).isEqualTo(expected.state().tallies());
            }
        }
    }

    @Test
    void passesDoctorsCheck() {
        assertThat(SelfCheck.thorough(gpu).gradient()).isLessThan(2e-3);
    }
}
