package trigs.testing;

import java.util.Random;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/**
 * A model whose motion is known. A disc at z = 0 turns ever faster about the z axis, and is drawn by generations of brief
 * Gaussians that each have places of their own. A shadow slides along x over a still floor at z = -0.5.
 */
public final class Turntable {
    public static final double RADIUS = 0.5;
    public static final double FLOOR = -0.5;

    private static final int EACH = 900;
    private static final double GAP = 0.1;

    private Turntable() {}

    /** Where a point of the disc is at a time, if it is at {@code start} at time zero. */
    public static Vec3 carried(Vec3 start, double time) {
        return Mat3.ofRotationVector(new Vec3(0, 0, time + time * time / 2)).times(start);
    }

    /** The disc and the shadow exist from time zero for {@code seconds}. One in ten of the disc's Gaussians moves at random. */
    public static Gaussians gaussians(double seconds) {
        int generations = (int) Math.round(seconds / GAP) + 1;
        Gaussians gaussians = new Gaussians(new Layout(MotionModel.TRIGS, true, 0), (1 + 2 * generations) * EACH);
        Random random = new Random(1);
        for (int i = 0; i < gaussians.count(); i++) {
            int layer = i / EACH;
            boolean disc = layer % 2 == 1;
            double time = (layer - 1) / 2 * GAP;
            double angle = 2 * Math.PI * random.nextDouble();
            Vec3 place = new Vec3(Math.cos(angle), Math.sin(angle), 0).times(RADIUS * Math.sqrt(random.nextDouble()));
            gaussians.set(i, Group.POSITION, place.plus(new Vec3(0, 0, disc ? 0 : FLOOR)));
            gaussians.set(i, Group.LOG_SCALE, new Vec3(Math.log(0.02), Math.log(0.02), Math.log(0.004)));
            gaussians.set(i, Group.ROTATION, 0, 1);
            gaussians.set(i, Group.OPACITY, 0, layer == 0 || disc ? 2 : -2.5);
            gaussians.set(i, Group.TIME, 0, time);
            gaussians.set(i, Group.LOG_DURATION, 0, layer == 0 ? Gaussians.STILL_LOG_DURATION : Math.log(0.6 * GAP));
            if (disc) {
                gaussians.set(i, Group.OMEGA, new Vec3(0, 0, 1 + time + (i % 10 == 0 ? 3 * random.nextDouble() : 0)));
            } else if (layer > 0) {
                gaussians.set(i, Group.NU, new Vec3(1, 0, 0));
                gaussians.set(i, Group.SH_DC, new Vec3(-2, -2, -2));
            }
        }
        return gaussians;
    }
}
