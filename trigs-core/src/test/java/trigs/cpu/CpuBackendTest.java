package trigs.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import trigs.backend.Backend;
import trigs.backend.BackendContract;
import trigs.backend.ColourResponse;
import trigs.backend.LossWeights;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Scenes;
import trigs.backend.Step;
import trigs.io.InputException;
import trigs.model.Layout;
import trigs.model.MotionModel;

class CpuBackendTest extends BackendContract {
    private static final Layout LAYOUT = new Layout(MotionModel.TRIGS, true, 3);

    @Override
    protected Backend open() {
        return new CpuBackend(2);
    }

    private static float[] train(int threads) {
        try (Backend backend = new CpuBackend(threads);
                Optimiser optimiser = backend.optimiser(OptimiserState.fresh(Scenes.random(LAYOUT, 700, 0.05, 1)))) {
            for (int step = 0; step < 12; step++) {
                optimiser.step(new Step(
                        Scenes.view(70, 75, 0.1 * step),
                        Scenes.noise(70, 75, step),
                        ColourResponse.NEUTRAL,
                        3,
                        new LossWeights(0.8f, 0.2f, 0.01f, 1e-4f, 1),
                        Scenes.rates(LAYOUT, 0.01f)));
            }
            return optimiser.gaussians().rows();
        }
    }

    @Test
    void givesTheSameBitsOnAnyNumberOfThreads() {
        assertThat(train(3)).isEqualTo(train(1));
    }

    @Test
    void refusesABudgetBeyondTheHeap() {
        try (Backend backend = open()) {
            assertThatThrownBy(() -> backend.requireMemory(LAYOUT, Integer.MAX_VALUE, 64, 64))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("lower --gaussians");
            assertThatThrownBy(() -> backend.requireMemory(LAYOUT, 1000, 1 << 20, 1 << 20))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("raise --downscale");
        }
    }
}
