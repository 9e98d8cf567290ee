package trigs.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.image.Raster;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** What every back end must do alike with a focus, held rows and clipped highlights. A subclass names the back end. */
public abstract class FocusContract {
    private static final Layout LAYOUT = new Layout(MotionModel.TRIGS, true, 1);
    private static final LossWeights WEIGHTS = new LossWeights(0.8f, 0.2f, 0.01f, 0, 0);
    private static final ColourResponse RESPONSE = new ColourResponse(new Vec3(1.1, 0.9, 1), new Vec3(0.02, 0, -0.01));
    private static final int WIDTH = 93;
    private static final int HEIGHT = 59;
    private static final int COUNT = 90;
    private static final View VIEW = Scenes.view(WIDTH, HEIGHT, 0.1);

    /** A back end that the caller closes. */
    protected abstract Backend open();

    private record Outcome(StepResult result, Gaussians gradient, Gaussians after) {}

    /** The first two thirds are still, and all but one of those have no motion. */
    private static Gaussians scene() {
        Gaussians gaussians = Scenes.random(LAYOUT, COUNT, 0.12, 3);
        for (int i = 0; i < 2 * COUNT / 3; i++) {
            gaussians.set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            if (i != 7) {
                Arrays.fill(
                        gaussians.rows(),
                        i * LAYOUT.stride() + LAYOUT.offset(Group.OMEGA),
                        (i + 1) * LAYOUT.stride(),
                        0);
            }
        }
        return gaussians;
    }

    private Outcome run(OptimiserOptions options, Raster target, float clipLevel, Focus focus) {
        try (Backend backend = open();
                Optimiser optimiser = backend.optimiser(OptimiserState.fresh(scene()))) {
            optimiser.configure(options);
            StepResult result = optimiser.step(
                    new Step(VIEW, target, RESPONSE, 1, WEIGHTS, Scenes.rates(LAYOUT, 0.01f), clipLevel, focus));
            return new Outcome(
                    result, Scenes.gradient(optimiser), optimiser.gaussians().copy());
        }
    }

    private static float[] rows(Gaussians gaussians, int from, int to) {
        return Arrays.copyOfRange(gaussians.rows(), from * LAYOUT.stride(), to * LAYOUT.stride());
    }

    private static void assertSameButForHeld(Outcome held, Outcome plain, int heldRows) {
        assertThat(held.result.l1()).isCloseTo(plain.result.l1(), within(1e-6));
        assertThat(held.result.ssim()).isCloseTo(plain.result.ssim(), within(1e-5));
        assertThat(held.result
                        .responseGradient()
                        .gain()
                        .minus(plain.result.responseGradient().gain())
                        .length())
                .isLessThan(1e-6);
        assertThat(rows(held.gradient, heldRows, COUNT))
                .containsExactly(rows(plain.gradient, heldRows, COUNT), within(2e-6f));
        assertThat(rows(held.after, 0, heldRows))
                .isEqualTo(rows(scene(), 0, heldRows))
                .isNotEqualTo(rows(plain.after, 0, heldRows));
        assertThat(held.result.drawn()).isEqualTo(COUNT - heldRows);
    }

    @ParameterizedTest
    @CsvSource({"0, true", "0.03, true", "0.3, true", "1, true", "0.3, false"})
    public void aFocusActsAsAMaskAndLeavesTheStillSceneAsItIs(double share, boolean sparse) {
        Focus focus = new Focus(12, 8, new byte[96]);
        Random random = new Random(5);
        for (int cell = 0; cell < focus.cells().length; cell++) {
            focus.cells()[cell] = (byte) (random.nextDouble() < share ? 1 : 0);
        }
        Picture target = Scenes.noise(WIDTH, HEIGHT, 2);
        byte[] valid = new byte[WIDTH * HEIGHT];
        for (int pixel = 0; pixel < valid.length; pixel++) {
            valid[pixel] = (byte) (focus.has(pixel % WIDTH / Focus.CELL, pixel / WIDTH / Focus.CELL) ? 1 : 0);
        }
        OptimiserOptions options = new OptimiserOptions(sparse, 0, true, true);

        Outcome focused = run(options, target, Step.UNCLIPPED, focus);
        Outcome masked = run(options, new Picture(WIDTH, HEIGHT, target.rgb(), valid), Step.UNCLIPPED, null);

        assertSameButForHeld(focused, masked, 2 * COUNT / 3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    public void heldRowsAreDrawnButNotUpdated(boolean sparse) {
        OptimiserOptions options = new OptimiserOptions(sparse, 0, true, true);
        Picture target = Scenes.noise(WIDTH, HEIGHT, 2);

        assertSameButForHeld(
                run(options.withHeldRows(25), target, Step.UNCLIPPED, null),
                run(options, target, Step.UNCLIPPED, null),
                25);
    }

    @Test
    public void heldRowsAreNeitherRecycledNorCloned() {
        Gaussians before = scene();
        for (int i = 0; i < COUNT; i++) {
            before.set(i, Group.OPACITY, 0, i == 3 || i > 25 ? -9 : 2);
        }
        try (Backend backend = open();
                Optimiser optimiser = backend.optimiser(OptimiserState.fresh(before.copy()))) {
            optimiser.configure(OptimiserOptions.DEFAULT.withHeldRows(25));

            assertThat(optimiser.relocate(new Relocation(0.005f, COUNT, 1)).recycled())
                    .isEqualTo(COUNT - 26);

            Gaussians after = optimiser.gaussians();
            assertThat(rows(after, 0, 26)).isEqualTo(rows(before, 0, 26));
            assertThat(IntStream.range(26, COUNT).mapToObj(i -> after.vector(i, Group.POSITION)))
                    .containsOnly(before.vector(25, Group.POSITION));
        }
    }

    @Test
    public void aRenderBrighterThanAClippedValueCostsNothing() {
        Image target = new Image(WIDTH, HEIGHT);
        Arrays.fill(target.rgb(), 0.005f);
        // The render is brighter everywhere, since even the background is.
        Outcome clipped = run(OptimiserOptions.DEFAULT, target, 0.004f, null);
        Outcome belowTheLevel = run(OptimiserOptions.DEFAULT, target, 0.006f, null);

        assertThat(clipped.result.l1()).isZero();
        assertThat(clipped.result.ssim()).isCloseTo(1, within(1e-5));
        assertThat(IntStream.range(0, COUNT)
                        .mapToDouble(
                                i -> clipped.gradient.vector(i, Group.SH_DC).length()))
                .containsOnly(0.0);
        assertThat(belowTheLevel.result.l1()).isGreaterThan(0.1);
    }

    @Test
    public void aRenderDarkerThanAClippedValueCostsAsMuchAsEver() {
        Image target = new Image(WIDTH, HEIGHT);
        Arrays.fill(target.rgb(), 2);

        assertThat(run(OptimiserOptions.DEFAULT, target, 1, null).gradient.rows())
                .containsExactly(
                        run(OptimiserOptions.DEFAULT, target, Step.UNCLIPPED, null)
                                .gradient
                                .rows(),
                        within(1e-6f));
    }
}
