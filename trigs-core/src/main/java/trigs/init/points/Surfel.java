package trigs.init.points;

import java.util.List;
import java.util.stream.Stream;
import trigs.math.Vec3;

/**
 * A small piece of surface that may become a Gaussian. Lengths are in world units.
 *
 * @param normal zero where it is not known
 * @param footprint the size of a working pixel on the surface
 * @param pitch the distance to the next surfel
 * @param spacing the distance that its texture asks for between Gaussians, up to a factor that the budget sets
 * @param views the views that see it, as bits
 * @param shade for a moving shadow the share of light that it takes away; zero for a solid surface
 */
public record Surfel(
        Vec3 position, Vec3 normal, Vec3 colour, float footprint, float pitch, float spacing, long views, float shade) {
    public Surfel asShadow(double darkening) {
        return new Surfel(position, normal, Vec3.ZERO, footprint, pitch, 1.3f * spacing, views, (float) darkening);
    }

    public boolean isShadow() {
        return shade > 0;
    }

    /** Four surfels that tile this one, or itself if it is no more than two pixels across. */
    public List<Surfel> quartered() {
        if (pitch < 2.5 * footprint) {
            return List.of(this);
        }
        Vec3 across = normal.cross(Math.abs(normal.x()) < 0.7 ? new Vec3(1, 0, 0) : new Vec3(0, 1, 0))
                .unit()
                .times(0.35 * pitch);
        Vec3 along = normal.cross(across);
        return Stream.of(across, along, across.times(-1), along.times(-1))
                .map(offset ->
                        new Surfel(position.plus(offset), normal, colour, footprint, pitch / 2, spacing, views, shade))
                .toList();
    }
}
