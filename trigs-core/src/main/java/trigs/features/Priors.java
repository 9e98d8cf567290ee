package trigs.features;

/**
 * How far a camera may be from its given values, as standard deviations. Zero holds a value fixed, and {@link #FREE}
 * leaves it to the observations alone.
 *
 * @param rotation in radians
 * @param position in world units
 * @param focal as a share of the focal length; fx and fy keep their ratio
 * @param principalPoint as a share of the picture's longer side
 */
public record Priors(double rotation, double position, double focal, double principalPoint, double k1, double k2) {
    public static final double FREE = Double.POSITIVE_INFINITY;
    public static final Priors FIXED = new Priors(0, 0, 0, 0, 0, 0);

    /** In the order of {@link CameraParameters}. */
    double[] deviations() {
        return new double[] {
            rotation, rotation, rotation, position, position, position, focal, principalPoint, principalPoint, k1, k2
        };
    }
}
