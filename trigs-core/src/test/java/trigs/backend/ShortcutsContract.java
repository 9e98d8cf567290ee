package trigs.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import trigs.backend.Shortcuts.SsimRows;
import trigs.camera.Camera;
import trigs.image.Image;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** What every back end must do alike with a step's shortcuts. A subclass names the back end. */
public abstract class ShortcutsContract {
    /** A back end that the caller closes. */
    protected abstract Backend open();

    private record Outcome(double ssim, Gaussians gradient) {}

    private Outcome probe(Layout layout, Step step) {
        try (Backend backend = open();
                Optimiser optimiser = backend.optimiser(OptimiserState.fresh(Scenes.random(layout, 12, 0.4, 3)))) {
            return new Outcome(optimiser.step(step).ssim(), Scenes.gradient(optimiser));
        }
    }

    private static Step step(Layout layout, int height, boolean focused, float rate, Shortcuts shortcuts) {
        int width = 37;
        Focus focus = new Focus(5, Focus.cellsIn(height), new byte[5 * Focus.cellsIn(height)]);
        for (int cell = 0; cell < focus.cells().length; cell++) {
            focus.cells()[cell] = (byte) (cell % 5 >= 2 && cell >= 10 ? 1 : 0);
        }
        return new Step(
                Scenes.view(width, height, 0.1),
                Scenes.noise(width, height, 1),
                ColourResponse.NEUTRAL,
                layout.shDegree(),
                new LossWeights(0, 1, 0, 0, 0),
                Scenes.rates(layout, rate),
                Step.UNCLIPPED,
                focused ? focus : null,
                shortcuts);
    }

    /** With two threads, the heights put the CPU's second band on an even row and on an odd one. */
    @ParameterizedTest
    @CsvSource({"3, false", "52, false", "55, false", "71, true"})
    public void evenAndOddRowsOfSsimAverageToAll(int height, boolean focused) {
        Layout layout = new Layout(MotionModel.TRIGS, true, 0);
        Outcome all = probe(layout, step(layout, height, focused, 0, Shortcuts.NONE));
        Outcome even = probe(layout, step(layout, height, focused, 0, new Shortcuts(false, SsimRows.EVEN, 1)));
        Outcome odd = probe(layout, step(layout, height, focused, 0, new Shortcuts(false, SsimRows.ODD, 1)));

        assertThat((even.ssim + odd.ssim) / 2).isCloseTo(all.ssim, within(1e-6));
        assertThat(Math.abs(even.ssim - odd.ssim)).isGreaterThan(1e-5);
        float[] mean = new float[all.gradient.rows().length];
        float largest = 0;
        for (int i = 0; i < mean.length; i++) {
            mean[i] = (even.gradient.rows()[i] + odd.gradient.rows()[i]) / 2;
            largest = Math.max(largest, Math.abs(mean[i]));
        }
        assertThat(largest).isPositive();
        assertThat(mean).containsExactly(all.gradient.rows(), within(1e-3f * largest));
    }

    /** Of the still Gaussians, the first is fixed and the others have a motion, which the CPU culls in another way. */
    @Test
    public void hiddenStillGaussiansAreAsIfAbsentAndDoNotChange() {
        Layout layout = new Layout(MotionModel.LINEAR, true, 1);
        Gaussians mixed = Scenes.random(layout, 12, 0.4, 3);
        Gaussians absent = mixed.copy();
        for (int i = 0; i < 12; i += 3) {
            mixed.set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            absent.set(i, Group.OPACITY, 0, -20);
        }
        mixed.set(0, Group.NU, Vec3.ZERO);
        try (Backend backend = open();
                Optimiser hiding = backend.optimiser(OptimiserState.fresh(mixed.copy()));
                Optimiser lacking = backend.optimiser(OptimiserState.fresh(absent))) {
            StepResult hidden =
                    hiding.step(step(layout, 30, false, 0.01f, new Shortcuts(false, SsimRows.ALL, 1, true)));
            StepResult expected = lacking.step(step(layout, 30, false, 0.01f, Shortcuts.NONE));

            assertThat(hidden.drawn()).isEqualTo(8);
            assertThat(hidden.l1()).isCloseTo(expected.l1(), within(1e-6));
            assertThat(Scenes.gradient(hiding).rows())
                    .containsExactly(Scenes.gradient(lacking).rows(), within(1e-6f));
            assertThat(hiding.gaussians().vector(0, Group.SH_DC)).isEqualTo(mixed.vector(0, Group.SH_DC));
            assertThat(hiding.step(step(layout, 30, false, 0, Shortcuts.NONE)).drawn())
                    .isEqualTo(12);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"TRIGS", "LINEAR", "NONE"})
    public void heldHarmonicsAreDrawnAndLeftAsTheyAre(MotionModel motion) {
        Layout layout = new Layout(motion, true, 3);
        Step holding = step(layout, 30, false, 0.01f, new Shortcuts(true, SsimRows.ALL, 1));
        Step whole = step(layout, 30, false, 0.01f, Shortcuts.NONE);
        Outcome held = probe(layout, holding);
        Outcome trained = probe(layout, whole);
        assertThat(held.ssim).isCloseTo(trained.ssim, within(1e-7));
        for (Group group : layout.groups()) {
            if (group == Group.SH_DC || group == Group.OPACITY || group == Group.LOG_SCALE) {
                assertThat(columns(layout, held.gradient.rows(), group))
                        .containsExactly(columns(layout, trained.gradient.rows(), group), within(1e-7f));
            }
        }

        try (Backend backend = open();
                Optimiser optimiser = backend.optimiser(OptimiserState.fresh(Scenes.random(layout, 12, 0.4, 3)))) {
            optimiser.step(whole);
            float[][] before = arrays(optimiser.state());
            optimiser.step(holding);
            float[][] after = arrays(optimiser.state());
            for (int array = 0; array < before.length; array++) {
                for (Group group : layout.groups()) {
                    float[] was = columns(layout, before[array], group);
                    float[] now = columns(layout, after[array], group);
                    if (group == Group.SH_REST) {
                        assertThat(now).containsExactly(was, within(1e-20f));
                    } else {
                        assertThat(now).as(group.label()).isNotEqualTo(was);
                    }
                }
            }
        }
    }

    /** The splats are far smaller than a pixel, so that the blur alone decides what they cover. */
    @Test
    public void aLatticeIsDrawnAsThePixelsOfTheFullPicture() {
        Layout layout = new Layout(MotionModel.NONE, true, 0);
        Gaussians scene = Scenes.random(layout, 200, 0.01, 5);
        View view = Scenes.view(40, 24, 0);
        Camera full = view.camera();
        Camera lattice = new Camera(
                20, 12, full.fx() / 2, full.fy() / 2, (full.cx() - 0.5) / 2, (full.cy() + 0.5) / 2, full.pose());
        try (Backend backend = open();
                Optimiser optimiser = backend.optimiser(OptimiserState.fresh(scene))) {
            Image whole = optimiser.render(view);
            Image target = new Image(20, 12);
            for (int i = 0; i < target.rgb().length; i++) {
                target.rgb()[i] = whole.rgb()[i / 20 * 80 + i % 20 * 2 + 1];
            }
            IntToDoubleFunction error = stride -> optimiser
                    .step(new Step(
                            new View(lattice, 0, view.background()),
                            target,
                            ColourResponse.NEUTRAL,
                            0,
                            new LossWeights(1, 0, 0, 0, 0),
                            Scenes.rates(layout, 0),
                            Step.UNCLIPPED,
                            null,
                            new Shortcuts(false, SsimRows.ALL, stride)))
                    .l1();
            assertThat(error.applyAsDouble(2)).isLessThan(1e-5);
            assertThat(error.applyAsDouble(1)).isGreaterThan(1e-2);
        }
    }

    private static float[][] arrays(OptimiserState state) {
        return new float[][] {
            state.gaussians().rows().clone(),
            state.firstMoments().clone(),
            state.secondMoments().clone()
        };
    }

    private static float[] columns(Layout layout, float[] rows, Group group) {
        int width = layout.width(group);
        float[] values = new float[rows.length / layout.stride() * width];
        for (int i = 0; i < values.length; i++) {
            values[i] = rows[i / width * layout.stride() + layout.offset(group) + i % width];
        }
        return values;
    }
}
