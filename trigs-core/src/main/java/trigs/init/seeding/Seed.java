package trigs.init.seeding;

import org.jspecify.annotations.Nullable;
import trigs.init.tracking.RigidMotion;
import trigs.init.views.Colours;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;

/**
 * A Gaussian to be.
 *
 * @param spacing the distance to its neighbours
 * @param motion null for a still one
 * @param duration the temporal scale in seconds
 */
public record Seed(
        Vec3 position,
        Vec3 normal,
        Vec3 colour,
        double opacity,
        double spacing,
        @Nullable RigidMotion motion,
        double time,
        double duration) {
    /** Standard deviations along and across the surface, over the spacing. */
    private static final double WIDTH = 0.68;

    private static final double THICKNESS = 0.2;

    public void write(Gaussians gaussians, int index) {
        double width = Math.log(WIDTH * spacing);
        boolean flat = normal.length() > 0;
        gaussians.set(index, Group.LOG_SCALE, new Vec3(width, width, flat ? Math.log(THICKNESS * spacing) : width));
        // The shortest turn from the z axis to whichever side of the surface is nearer to it.
        Vec3 side = normal.z() < 0 ? normal.times(-1) : normal;
        double[] turn = {1 + side.z(), -side.y(), side.x(), 0};
        double length = new Vec3(turn[0], turn[1], turn[2]).length();
        for (int i = 0; i < 4; i++) {
            gaussians.set(index, Group.ROTATION, i, turn[i] / length);
        }
        gaussians.set(index, Group.OPACITY, 0, Math.log(opacity / (1 - opacity)));
        gaussians.set(index, Group.SH_DC, colour.minus(Colours.WHITE.times(0.5)).times(1 / Gaussians.SH_C0));
        if (motion != null) {
            ScrewMotion.start(gaussians, index, motion, time, duration);
            return;
        }
        gaussians.set(index, Group.POSITION, position);
        gaussians.set(index, Group.TIME, 0, time);
        gaussians.set(index, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
        if (gaussians.layout().has(Group.ANCHOR)) {
            gaussians.set(index, Group.ANCHOR, position);
        }
    }

    /** The same seed at rest, but with a time, a duration and a motion that training may change. */
    public Seed freed(double newTime, double newDuration) {
        return new Seed(
                position, normal, colour, opacity, spacing, RigidMotion.resting(position), newTime, newDuration);
    }
}
