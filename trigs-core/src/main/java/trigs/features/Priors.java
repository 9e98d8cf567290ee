package trigs.features;

/**
 * How far a camera may be from its given values, as standard deviations. Zero fixes a value, and {@link #FREE}
 * leaves it to the observations alone.
 *
 * @param rotation in radians
 * @param position in world units
 * @param focal as a share of the focal length
 * @param principalPoint as a share of the picture's longer side
 * @param aspect as a share of fy / fx, which changes together in all cameras with pictures of one size
 */
public record Priors(
        double rotation, double position, double focal, double principalPoint, double k1, double k2, double aspect) {
    public static final double FREE = Double.POSITIVE_INFINITY;
    public static final Priors FIXED = new Priors(0, 0, 0, 0, 0, 0);

    /** Priors that fix the pixels' shape. */
    public Priors(double rotation, double position, double focal, double principalPoint, double k1, double k2) {
        this(rotation, position, focal, principalPoint, k1, k2, 0);
    }

    /** The standard deviations in the order of {@link CameraParameters}. */
    double[] deviations() {
        return new double[] {
            rotation,
            rotation,
            rotation,
            position,
            position,
            position,
            focal,
            principalPoint,
            principalPoint,
            k1,
            k2,
            aspect
        };
    }
}
