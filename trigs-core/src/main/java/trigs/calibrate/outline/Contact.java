package trigs.calibrate.outline;

import trigs.math.Vec3;

/**
 * A point that two cameras both see, on their planes.
 *
 * @param velocity of {@code second}, in a second
 * @param time on the first camera's clock
 */
record Contact(Vec3 first, Vec3 second, Vec3 velocity, double time, double weight) {}
