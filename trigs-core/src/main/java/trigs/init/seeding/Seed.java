package trigs.init.seeding;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.init.tracking.RigidMotion;
import trigs.init.views.Colours;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * The description of an initial Gaussian, from which its parameters are written. Lengths are in world units.
 *
 * @param spacing the distance to the neighbouring seeds
 * @param time the central time of a seed of the still scene
 * @param motion a lone Gaussian with the time, duration and motion of a moving seed; null for a still one
 */
@Internal
public record Seed(
        Vec3 position,
        Vec3 normal,
        Vec3 colour,
        double opacity,
        double spacing,
        double time,
        @Nullable Gaussians motion) {
    // The standard deviations along the surface and across it, as shares of the spacing.
    static final double WIDTH = 0.68;
    private static final double THICKNESS = 0.2;

    private static final List<Group> MOTION = Stream.of(Group.values())
            .filter(group -> group.isMotion() || group == Group.TIME || group == Group.LOG_DURATION)
            .toList();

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
        gaussians.set(index, Group.POSITION, position);
        if (motion != null) {
            for (Group group : MOTION) {
                for (int i = 0; i < motion.layout().width(group); i++) {
                    gaussians.set(index, group, i, motion.get(0, group, i));
                }
            }
            return;
        }
        gaussians.set(index, Group.TIME, 0, time);
        gaussians.set(index, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
        if (gaussians.layout().has(Group.ANCHOR)) {
            gaussians.set(index, Group.ANCHOR, position);
        }
    }

    /** This seed at rest, with a time, a duration and a motion that training may change. */
    public Seed withTrainableMotion(Layout layout, double newTime, double duration) {
        Gaussians resting = ScrewMotion.of(layout, RigidMotion.resting(position), newTime, duration);
        return new Seed(position, normal, colour, opacity, spacing, newTime, resting);
    }
}
