package trigs.calibrate.outline;

import trigs.math.Vec3;

/**
 * Two cameras' trails that may show one thing, over a fraction of a second.
 *
 * @param from the first frame of the first camera; {@code to} is the one after the last
 * @param weight how likely the link is, from colour and vertical motion alone
 * @param inFirst the centres at the start, middle and end, as {@code inSecond}
 * @param growth the second region's radius over the first's
 */
record Link(
        Trail first, Trail second, int from, int to, double weight, Vec3[] inFirst, Vec3[] inSecond, double growth) {
    static final int SAMPLES = 3;

    /** The frame of the first camera at which a centre was sampled. */
    int frame(int sample) {
        return from + sample * (to - 1 - from) / (SAMPLES - 1);
    }

    /** From 1 for regions of one kind and colour to 0. Cameras differ most in brightness. */
    static double likeness(Region a, Region b) {
        if (a.kind() != b.kind()) {
            return 0;
        }
        Vec3 p = a.colour();
        Vec3 q = b.colour();
        double brightness = (p.x() - q.x()) / (20 + 0.3 * (p.x() + q.x()));
        double redness = (p.y() - q.y()) / (24 + 0.25 * Math.abs(p.y() + q.y() - 200));
        double blueness = (p.z() - q.z()) / (30 + 0.25 * Math.abs(p.z() + q.z() - 256));
        return Math.max(0, 1 - brightness * brightness - redness * redness - blueness * blueness);
    }
}
