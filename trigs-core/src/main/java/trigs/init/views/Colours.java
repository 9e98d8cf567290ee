package trigs.init.views;

import trigs.api.Internal;
import trigs.math.Vec3;

/** Arithmetic on colours that are stored as vectors. */
@Internal
public final class Colours {
    public static final Vec3 WHITE = new Vec3(1, 1, 1);

    private Colours() {}

    public static Vec3 ratio(Vec3 over, Vec3 under) {
        return new Vec3(over.x() / under.x(), over.y() / under.y(), over.z() / under.z());
    }
}
