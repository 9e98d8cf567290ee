package trigs.init.seeding;

import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.init.tracking.RigidMotion;
import trigs.init.views.Colours;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;

/**
 * The description of an initial Gaussian, from which its parameters are written. Lengths are in world units.
 *
 * @param spacing the distance to the neighbouring seeds
 * @param motion null for a seed of the still scene
 * @param duration the temporal scale in seconds
 */
@Internal
public record Seed(
        Vec3 position,
        Vec3 normal,
        Vec3 colour,
        double opacity,
        double spacing,
        @Nullable RigidMotion motion,
        double time,
        double duration) {
    // The standard deviations along the surface and across it, as shares of the spacing.
    private static final double WIDTH = 0.68;
    private static final double THICKNESS = 0.2;

    public void write(Gaussians gaussians, int index) {
        double width = Math.log(WIDTH * spacing);
        boolean flat = normal.length() > 0;
        gaussians.set(index, Group.LOG_SCALE, new Vec3(width, width, flat ? Math.log(THICKNESS * spacing) : width));
        // The quaternion is the shortest rotation from the z axis to the normal, which is first flipped towards +z.
        Vec3 side = normal.z() < 0 ? normal.times(-1) : normal;
        double[] quaternion = {1 + side.z(), -side.y(), side.x(), 0};
        double length = new Vec3(quaternion[0], quaternion[1], quaternion[2]).length();
        for (int i = 0; i < 4; i++) {
            gaussians.set(index, Group.ROTATION, i, quaternion[i] / length);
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

    /** This seed at rest, with a time, a duration and a motion that training may change. */
    public Seed withTrainableMotion(double newTime, double newDuration) {
        return new Seed(
                position, normal, colour, opacity, spacing, RigidMotion.resting(position), newTime, newDuration);
    }
}
