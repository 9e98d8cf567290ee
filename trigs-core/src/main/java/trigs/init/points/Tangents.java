package trigs.init.points;

import trigs.api.Internal;
import trigs.math.Vec3;

/** Two vectors of equal length that are perpendicular to a unit normal and to each other. */
@Internal
public record Tangents(Vec3 across, Vec3 along) {
    public static Tangents of(Vec3 normal, double length) {
        Vec3 across = normal.cross(Math.abs(normal.x()) < 0.7 ? new Vec3(1, 0, 0) : new Vec3(0, 1, 0))
                .unit()
                .times(length);
        return new Tangents(across, normal.cross(across));
    }
}
