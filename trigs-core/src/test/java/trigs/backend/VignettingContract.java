package trigs.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.image.Image;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** What every back end must do alike with a model's vignetting. A subclass names the back end. */
public abstract class VignettingContract {
    private static final Layout PLAIN = new Layout(MotionModel.TRIGS, true, 0);
    private static final Layout VIGNETTED = PLAIN.withVignetting(1.5f);
    private static final int WIDTH = 72;
    private static final int HEIGHT = 24;
    private static final View VIEW = Scenes.view(WIDTH, HEIGHT, 0.1);

    /** A back end that the caller closes. */
    protected abstract Backend open();

    private static Gaussians scene(Layout layout) {
        return Scenes.random(layout, 12, 0.5, 3);
    }

    @Test
    public void coloursDarkenTowardsTheCornersOfAPictureOfAnySize() {
        try (Backend backend = open();
                Renderer plain = backend.renderer(scene(PLAIN));
                Renderer vignetted = backend.renderer(scene(VIGNETTED))) {
            for (View view : new View[] {VIEW, Scenes.view(9, 31, 0)}) {
                Image expected = plain.render(view);
                for (int i = 0; i < expected.rgb().length; i++) {
                    double right = i % expected.width() + 0.5 - expected.width() / 2.0;
                    double down = i / expected.width() % expected.height() + 0.5 - expected.height() / 2.0;
                    double radius = 2 * Math.hypot(right, down) / Math.hypot(expected.width(), expected.height());
                    expected.rgb()[i] *= (float) Math.exp(0.5 - 1.5 * radius * radius);
                }
                assertThat(vignetted.render(view).rgb()).containsExactly(expected.rgb(), within(1e-5f));
            }
        }
    }

    @Test
    public void depthsDoNot() {
        Image expected = new Image(WIDTH, HEIGHT);
        Image actual = new Image(WIDTH, HEIGHT);
        try (Backend backend = open();
                Renderer plain = backend.renderer(scene(PLAIN));
                Renderer vignetted = backend.renderer(scene(VIGNETTED))) {
            plain.renderGeometry(VIEW, expected);
            vignetted.renderGeometry(VIEW, actual);
        }
        assertThat(actual.rgb()).isEqualTo(expected.rgb());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    public void aStepSeesThePictureThatIsRendered(boolean focused) {
        try (Backend backend = open();
                Optimiser optimiser = backend.optimiser(OptimiserState.fresh(scene(VIGNETTED)))) {
            Image render = optimiser.render(VIEW);

            assertThat(optimiser.step(probe(render, focused)).l1()).isLessThan(1e-6);
        }
    }

    @ParameterizedTest
    @CsvSource({"false, 0", "false, 5", "true, 5"})
    public void theGradientPassesFiniteDifferences(boolean focused, int gaussian) {
        // Against black, L1 is linear in a colour.
        Step step = probe(new Image(WIDTH, HEIGHT), focused);
        Gaussians brighter = scene(VIGNETTED);
        brighter.set(gaussian, Group.SH_DC, 1, brighter.get(gaussian, Group.SH_DC, 1) + 1);
        try (Backend backend = open();
                Optimiser before = backend.optimiser(OptimiserState.fresh(scene(VIGNETTED)));
                Optimiser after = backend.optimiser(OptimiserState.fresh(brighter))) {
            double change = after.step(step).l1() - before.step(step).l1();

            assertThat(change).isGreaterThan(1e-5);
            assertThat((double) Scenes.gradient(before).get(gaussian, Group.SH_DC, 1))
                    .isCloseTo(change, within(0.005 * change));
        }
    }

    /** The focus is on the picture's right half. */
    private static Step probe(Image target, boolean focused) {
        Focus focus = new Focus(9, 3, new byte[27]);
        for (int cell = 0; cell < 27; cell++) {
            focus.cells()[cell] = (byte) (cell % 9 >= 4 ? 1 : 0);
        }
        return new Step(
                VIEW,
                target,
                ColourResponse.NEUTRAL,
                0,
                new LossWeights(1, 0, 0, 0, 0),
                Scenes.rates(PLAIN, 0),
                Step.UNCLIPPED,
                focused ? focus : null);
    }
}
