package trigs.bench;

import trigs.camera.Rig;
import trigs.train.TrainSettings;

/** Roughly how long the CPU back end takes to train, for a warning that must come before anything can be timed. */
public final class CpuEstimate {
    // One core's seconds in a step, fitted to docs/results.md. They assume that about half of the Gaussians are drawn.
    private static final double SECONDS_PER_PIXEL = 0.22e-6;
    private static final double SECONDS_PER_GAUSSIAN = 0.5e-6;

    private CpuEstimate() {}

    /** The seconds that all steps take if every thread has a core and helps in full. The settings must be resolved. */
    public static double trainingSeconds(Rig rig, TrainSettings settings, int threads) {
        double pixels = rig.training().stream()
                .mapToDouble(
                        feed -> (double) feed.camera().width() * feed.camera().height())
                .average()
                .orElse(0);
        double step = SECONDS_PER_PIXEL * pixels + SECONDS_PER_GAUSSIAN * settings.gaussians();
        return step * settings.iterations() / threads;
    }
}
