package trigs.init.points;

import java.util.List;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.math.Vec3;

/**
 * A small piece of surface that may become a Gaussian. Lengths are in world units.
 *
 * @param normal a unit vector, or zero where it is not known
 * @param pixelSize the size on the surface of a pixel at the working resolution
 * @param sampleDistance the distance to the next surfel
 * @param spacing the distance between Gaussians that suits the texture, before scaling to fit the budget
 * @param views the views that see the surfel, as bits
 * @param darkening the share of light that a moving shadow takes away, or zero for a solid surface
 */
@Internal
public record Surfel(
        Vec3 position,
        Vec3 normal,
        Vec3 colour,
        float pixelSize,
        float sampleDistance,
        float spacing,
        long views,
        float darkening) {
    public Surfel asShadow(double share) {
        return new Surfel(position, normal, Vec3.ZERO, pixelSize, sampleDistance, 1.3f * spacing, views, (float) share);
    }

    public boolean isShadow() {
        return darkening > 0;
    }

    /** Four surfels that tile this surfel. A surfel under 2.5 pixels across is not divided. */
    public List<Surfel> quartered() {
        if (sampleDistance < 2.5 * pixelSize) {
            return List.of(this);
        }
        Tangents tangents = Tangents.of(normal, 0.35 * sampleDistance);
        Vec3 across = tangents.across();
        Vec3 along = tangents.along();
        return Stream.of(across, along, across.times(-1), along.times(-1))
                .map(offset -> new Surfel(
                        position.plus(offset),
                        normal,
                        colour,
                        pixelSize,
                        sampleDistance / 2,
                        spacing,
                        views,
                        darkening))
                .toList();
    }
}
