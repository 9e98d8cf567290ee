package trigs.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.motion.Trajectory;

/** What every back end must do alike under each of the {@link OptimiserOptions}. A subclass names the back end. */
public abstract class OptimiserOptionsContract {
    private static final Layout LAYOUT = new Layout(MotionModel.TRIGS, true, 0);
    private static final OptimiserOptions DENSE = new OptimiserOptions(false, 0, true, true);
    private static final Vec3 OUT_OF_VIEW = new Vec3(0, 0, -50);

    /** The edges 0-1, 1-2 and 2-3, each of weight 0.5. */
    private static final NeighbourGraph CHAIN = new NeighbourGraph(
            new int[] {0, 1, 3, 5, 6}, new int[] {1, 0, 2, 1, 3, 2}, new float[] {0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f});

    /** A back end that the caller closes. */
    protected abstract Backend open();

    private static Optimiser optimiser(Backend backend, OptimiserState state, OptimiserOptions options) {
        Optimiser optimiser = backend.optimiser(state);
        optimiser.configure(options);
        return optimiser;
    }

    private static Step step(double time, float rate) {
        return new Step(
                Scenes.view(12, 10, time),
                Scenes.noise(12, 10, 2),
                ColourResponse.NEUTRAL,
                0,
                Scenes.PHOTOMETRIC,
                Scenes.rates(LAYOUT, rate));
    }

    private static float tally(Optimiser optimiser, int gaussian, int tally) {
        return optimiser.state().tallies()[gaussian * OptimiserState.TALLIES + tally];
    }

    @Test
    public void adamUsesTheGivenBetas() {
        Gaussians gaussians = Scenes.random(LAYOUT, 1, 1, 4);
        OptimiserOptions options = OptimiserOptions.DEFAULT.withBetas(0.5f, 0.75f);
        try (Backend backend = open();
                Optimiser optimiser = optimiser(backend, OptimiserState.fresh(gaussians.copy()), options)) {
            optimiser.step(step(0, 0));
            double mean = optimiser.state().firstMoments()[Layout.SH_DC];
            optimiser.step(step(0, 0.1f));

            // Both steps had the same gradient g, so the moments are (1 - beta^2) of g and of its square.
            double gradient = mean / 0.5;
            assertThat(optimiser.state().firstMoments()[Layout.SH_DC] / gradient)
                    .isCloseTo(0.75, within(1e-4));
            assertThat(optimiser.state().secondMoments()[Layout.SH_DC] / (gradient * gradient))
                    .isCloseTo(0.4375, within(1e-4));
            assertThat((double) gaussians.get(0, Group.SH_DC, 0)
                            - optimiser.gaussians().get(0, Group.SH_DC, 0))
                    .isCloseTo(0.1 * Math.signum(gradient), within(1e-4));
        }
    }

    @ParameterizedTest
    @CsvSource({"false, 0", "false, 0.4", "true, 0.4"})
    public void theRegularisersOfAllGaussiansPassFiniteDifferences(boolean sparse, float colourAffinity) {
        Gaussians gaussians = Scenes.random(LAYOUT, 4, 4, 11);
        if (!sparse) {
            gaussians.set(1, Group.TIME, 0, 5);
            gaussians.set(2, Group.POSITION, OUT_OF_VIEW);
            gaussians.set(2, Group.ANCHOR, OUT_OF_VIEW);
        }
        View view = Scenes.view(12, 10, 0.2);
        LossWeights weights = new LossWeights(0, 0, 0.7f, 0.3f, 1.3f);
        ToDoubleFunction<Gaussians> loss = changed -> IntStream.range(0, 4)
                .mapToDouble(i -> {
                    Gaussians opacityAlone = gaussians.copy();
                    opacityAlone.set(i, Group.OPACITY, 0, changed.get(i, Group.OPACITY, 0));
                    return weights.opacity() * new Trajectory(opacityAlone, i).opacity(view.time())
                            + weights.motion() * motionLoss(changed, i)
                            + weights.rigid() * (i < 3 ? 0.5 * rigidLoss(changed, i, colourAffinity) : 0);
                })
                .average()
                .orElseThrow();
        try (Backend backend = open();
                Optimiser optimiser = optimiser(
                        backend,
                        OptimiserState.fresh(gaussians.copy()),
                        new OptimiserOptions(sparse, colourAffinity, true, true))) {
            optimiser.link(CHAIN);
            StepResult result = optimiser.step(Scenes.probe(LAYOUT, view, new Picture(12, 10), weights));

            assertThat(result.drawn()).isEqualTo(sparse ? 4 : 2);
            assertThat(result.loss(weights)).isCloseTo(loss.applyAsDouble(gaussians), withinPercentage(0.01));
            assertThat(Scenes.gradient(optimiser).rows())
                    .containsExactly(
                            BackendContract.differences(gaussians, loss).rows(), within(1e-4f));
        }
    }

    /** Eq. 12. */
    private static double motionLoss(Gaussians gaussians, int i) {
        return BackendContract.bend(gaussians, i, Group.BEZIER_OMEGA)
                + BackendContract.bend(gaussians, i, Group.BEZIER_NU);
    }

    /** Eq. 13 and 14, for the edge from Gaussian i to the next. */
    private static double rigidLoss(Gaussians gaussians, int i, double colourAffinity) {
        ToDoubleFunction<Group> squaredGap = group -> Math.pow(
                gaussians.vector(i, group).minus(gaussians.vector(i + 1, group)).length(), 2);
        return Math.exp(-colourAffinity * squaredGap.applyAsDouble(Group.SH_DC))
                * (squaredGap.applyAsDouble(Group.OMEGA) + squaredGap.applyAsDouble(Group.NU));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    public void onlyDenseAdamKeepsMovingAGaussianThatIsNoLongerDrawn(boolean sparse) {
        Gaussians before = Scenes.random(LAYOUT, 3, 1, 5);
        OptimiserOptions options = sparse ? OptimiserOptions.DEFAULT : DENSE;
        try (Backend backend = open();
                Optimiser optimiser = optimiser(backend, OptimiserState.fresh(before.copy()), options)) {
            assertThat(optimiser.step(step(0.7, 0.01f)).drawn()).isEqualTo(3);
            float[] first = optimiser.gaussians().rows().clone();
            float screenGradient = tally(optimiser, 1, OptimiserState.SCREEN_GRADIENT);
            assertThat(optimiser.step(step(50, 0.01f)).drawn()).isZero();

            // With gradients g and then 0, Adam's second change is this share of its first.
            double share = sparse ? 0 : (0.09 / 0.19) / Math.sqrt(0.000999 / 0.001999);
            float[] second = optimiser.gaussians().rows();
            for (int i = 0; i < first.length; i++) {
                assertThat((double) second[i] - first[i])
                        .isCloseTo(share * (first[i] - before.rows()[i]), within(1e-5));
            }
            assertThat(tally(optimiser, 1, OptimiserState.UPDATES)).isEqualTo(sparse ? 1 : 2);
            assertThat(tally(optimiser, 1, OptimiserState.SCREEN_GRADIENT)).isEqualTo(screenGradient);
        }
    }

    @Test
    public void denseAdamSkipsAnUnsoundGaussianAndKeepsAStillOneStill() {
        Gaussians before = Scenes.random(LAYOUT, 4, 1, 5);
        before.set(1, Group.OPACITY, 0, Float.NaN);
        before.set(3, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
        before.set(3, Group.POSITION, OUT_OF_VIEW);
        before.set(3, Group.ANCHOR, OUT_OF_VIEW);
        LossWeights weights = new LossWeights(0.8f, 0.2f, 0.01f, 1e-4f, 1);
        Step step = new Step(
                Scenes.view(12, 10, 0),
                Scenes.noise(12, 10, 2),
                ColourResponse.NEUTRAL,
                0,
                weights,
                Scenes.rates(LAYOUT, 0.01f));
        try (Backend backend = open();
                Optimiser optimiser = optimiser(backend, OptimiserState.fresh(before.copy()), DENSE)) {
            optimiser.link(CHAIN);
            assertThat(optimiser.step(step).loss(weights)).isFinite();

            Gaussians after = optimiser.gaussians();
            assertThat(IntStream.range(0, 4).filter(after::isSound)).containsExactly(0, 2, 3);
            float[] expected = row(before, 3);
            expected[Layout.OPACITY] -= 0.01f;
            assertThat(row(after, 3)).containsExactly(expected, within(1e-5f));
        }
    }

    private static float[] row(Gaussians gaussians, int index) {
        return Arrays.copyOfRange(gaussians.rows(), index * gaussians.stride(), (index + 1) * gaussians.stride());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    public void theTimeCueIsTheGradientByTimeWithOrWithoutTheDuration(boolean scaled) {
        Gaussians one = Scenes.random(LAYOUT, 1, 1, 5);
        one.set(0, Group.LOG_DURATION, 0, Math.log(3));
        try (Backend backend = open();
                Optimiser optimiser =
                        optimiser(backend, OptimiserState.fresh(one), new OptimiserOptions(true, 0, true, scaled))) {
            optimiser.step(step(0.7, 0));

            float gradient = Math.abs(Scenes.gradient(optimiser).get(0, Group.TIME, 0));
            assertThat(tally(optimiser, 0, OptimiserState.TIME_GRADIENT))
                    .isPositive()
                    .isCloseTo(gradient * (scaled ? 3 : 1), withinPercentage(0.01));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    public void theMotionCueFollowsEitherTheCentresSpeedOrNu(boolean speedCue) {
        int count = 60;
        Gaussians before = Scenes.random(LAYOUT, count, 0.1, 6);
        for (int i = 0; i < count; i++) {
            before.set(i, Group.OPACITY, 0, i < 2 ? 0 : -9);
        }
        // Gaussian 0 circles its anchor with no nu. Gaussian 1 has a nu across its axis, which gauge fixing drops.
        before.set(0, Group.NU, Vec3.ZERO);
        before.set(1, Group.OMEGA, new Vec3(0, 0, 1));
        before.set(1, Group.NU, new Vec3(1, 0, 0));
        before.set(1, Group.ANCHOR, before.vector(1, Group.POSITION));
        OptimiserState state = OptimiserState.fresh(before.copy());
        IntStream.range(0, count)
                .forEach(i -> state.tallies()[i * OptimiserState.TALLIES + OptimiserState.UPDATES] = 7);
        Relocation relocation = new Relocation(0.005f, count, 17);
        try (Backend backend = open();
                Optimiser optimiser = optimiser(backend, state, new OptimiserOptions(false, 0, speedCue, true))) {
            optimiser.relocate(relocation);

            // The two share the opacity cue, and one has all of the motion cue.
            double chanceOfFirst = speedCue ? 0.75 : 0.25;
            for (int i = 2; i < count; i++) {
                int donor = relocation.uniform(i, 0) < chanceOfFirst ? 0 : 1;
                assertThat(optimiser.gaussians().vector(i, Group.POSITION))
                        .isEqualTo(before.vector(donor, Group.POSITION));
                assertThat(tally(optimiser, i, OptimiserState.UPDATES))
                        .as("dense Adam has one count for all")
                        .isEqualTo(7);
            }
        }
    }

    @Test
    public void afterAChangeOnTheHostTrainingGoesOnAsFromThatState() {
        Gaussians start = Scenes.random(LAYOUT, 8, 1, 5);
        start.set(0, Group.TIME, 0, 50);
        Step step = step(0.7, 0.01f);
        try (Backend backend = open();
                Optimiser changed = backend.optimiser(OptimiserState.fresh(start))) {
            int drawn = changed.step(step).drawn();
            OptimiserState[] copy = new OptimiserState[1];
            int count = changed.change(state -> {
                assertThat(state.tallies()[OptimiserState.TALLIES + OptimiserState.UPDATES])
                        .isEqualTo(1);
                // The first Gaussian, which lay far off in time, becomes a twin of the second with a history of its
                // own.
                System.arraycopy(
                        state.gaussians().rows(),
                        LAYOUT.stride(),
                        state.gaussians().rows(),
                        0,
                        LAYOUT.stride());
                Arrays.fill(state.firstMoments(), 0, Layout.SH_REST, 0.5f);
                Arrays.fill(state.secondMoments(), 0, Layout.SH_REST, 2);
                state.tallies()[OptimiserState.UPDATES] = 40;
                copy[0] = new OptimiserState(
                        state.gaussians().copy(),
                        state.firstMoments().clone(),
                        state.secondMoments().clone(),
                        state.tallies().clone());
                return 1;
            });
            assertThat(count).isEqualTo(1);
            assertThat(changed.step(step).drawn()).isEqualTo(drawn + 1);
            try (Optimiser fresh = backend.optimiser(copy[0])) {
                fresh.step(step);
                assertThat(changed.gaussians().rows())
                        .containsExactly(fresh.gaussians().rows(), within(1e-4f));
            }
        }
    }
}
