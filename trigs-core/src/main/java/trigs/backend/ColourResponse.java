package trigs.backend;

import trigs.math.Vec3;

/** A camera's recorded colour for each channel: gain x true colour + offset. */
public record ColourResponse(Vec3 gain, Vec3 offset) {
    public static final ColourResponse NEUTRAL = new ColourResponse(new Vec3(1, 1, 1), Vec3.ZERO);

    /** Both gain and offset times a factor for each channel. */
    public ColourResponse times(Vec3 factors) {
        return new ColourResponse(times(gain, factors), times(offset, factors));
    }

    private static Vec3 times(Vec3 a, Vec3 b) {
        return new Vec3(a.x() * b.x(), a.y() * b.y(), a.z() * b.z());
    }
}
