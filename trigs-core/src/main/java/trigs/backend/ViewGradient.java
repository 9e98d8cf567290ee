package trigs.backend;

import trigs.math.Vec3;

/**
 * A step's loss differentiated by its view.
 *
 * @param turn by a rotation vector, in the world, that turns the camera about its centre
 * @param centre by the camera's centre in the world
 * @param logFocal by the logarithm of a factor on both focal lengths
 * @param time by the view's time in seconds
 */
public record ViewGradient(Vec3 turn, Vec3 centre, double logFocal, double cx, double cy, double time) {
    public static final ViewGradient ZERO = new ViewGradient(Vec3.ZERO, Vec3.ZERO, 0, 0, 0, 0);

    /** How many numbers it has. */
    public static final int SIZE = 10;

    /** From its numbers in the order of the components. */
    public static ViewGradient of(double[] values) {
        return new ViewGradient(
                new Vec3(values[0], values[1], values[2]),
                new Vec3(values[3], values[4], values[5]),
                values[6],
                values[7],
                values[8],
                values[9]);
    }
}
