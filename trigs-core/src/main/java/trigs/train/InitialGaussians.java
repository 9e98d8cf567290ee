package trigs.train;

import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.init.Initialiser;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/** Fills the budget that a training starts from with seeds, and with either a reserve or clones of the seeds. */
final class InitialGaussians {
    /** A clone has 0.66 of its seed's size, as in relocation. */
    private static final double LOG_CLONE_SCALE = StrictMath.log(0.66);

    private InitialGaussians() {}

    static Gaussians of(Capture capture, TrainSettings settings, Workers workers, Reporter reporter) {
        Rig rig = capture.rig();
        double share = settings.keepsReserve() ? Initialiser.SEEDED_SHARE : 1;
        Gaussians seeds = Initialiser.seed(
                capture, settings.layout(), settings.gaussians(), share, settings.seed(), workers, reporter);
        float nearPlane = settings.isAutomatic(Setting.NEAR_PLANE)
                ? NearPlane.of(seeds, rig)
                : Math.max(Layout.STANDARD_NEAR_PLANE, settings.number(Setting.NEAR_PLANE));
        Gaussians gaussians = new Gaussians(seeds.layout().withNearPlane(nearPlane), settings.gaussians());
        int used = settings.keepsReserve() ? seeds.count() : gaussians.count();
        copySeeds(seeds, SeedOrder.of(seeds, rig), gaussians, used);
        for (int i = used; i < gaussians.count(); i++) {
            gaussians.set(i, Group.ROTATION, 0, 1);
            gaussians.set(i, Group.OPACITY, 0, Trainer.UNUSED_LOGIT);
        }
        if (!settings.flag(Setting.STILL_GAUSSIANS)) {
            makeStillOnesTrainable(gaussians, rig);
        }
        return gaussians;
    }

    /** Fills the first {@code used} rows. If there are fewer seeds, evenly spaced ones are followed by their clones. */
    private static void copySeeds(Gaussians seeds, int[] order, Gaussians gaussians, int used) {
        int stride = seeds.stride();
        int previous = -1;
        for (int i = 0; i < used; i++) {
            int seed = order[(int) ((long) i * order.length / used)];
            System.arraycopy(seeds.rows(), seed * stride, gaussians.rows(), i * stride, stride);
            for (int axis = 0; seed == previous && axis < 3; axis++) {
                gaussians.set(i, Group.LOG_SCALE, axis, gaussians.get(i, Group.LOG_SCALE, axis) + LOG_CLONE_SCALE);
            }
            previous = seed;
        }
    }

    /** They stay at rest and span the clip, but with a finite duration their time and motion are trained. */
    private static void makeStillOnesTrainable(Gaussians gaussians, Rig rig) {
        for (int i = 0; i < gaussians.count(); i++) {
            if (gaussians.isStill(i)) {
                gaussians.set(i, Group.TIME, 0, rig.duration() / 2);
                gaussians.set(i, Group.LOG_DURATION, 0, StrictMath.log(Schedule.longestDuration(rig)));
            }
        }
    }
}
