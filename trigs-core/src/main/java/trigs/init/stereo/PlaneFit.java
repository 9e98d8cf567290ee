package trigs.init.stereo;

import trigs.math.Mat3;
import trigs.math.Vec3;

/** Fits height = a + b x + c y to samples by weighted least squares. */
final class PlaneFit {
    // The rows of the normal equations, and their right-hand side.
    private Vec3 first = Vec3.ZERO;
    private Vec3 second;
    private Vec3 third;
    private Vec3 target;

    PlaneFit() {
        this(0, 0, 0);
    }

    /** The slopes b and c are pulled towards {@code slopeX} and {@code slopeY}, with the weight {@code damping}. */
    PlaneFit(double damping, double slopeX, double slopeY) {
        second = new Vec3(0, damping, 0);
        third = new Vec3(0, 0, damping);
        target = new Vec3(0, damping * slopeX, damping * slopeY);
    }

    void add(double x, double y, double height, double weight) {
        Vec3 weighted = new Vec3(1, x, y).times(weight);
        first = first.plus(weighted);
        second = second.plus(weighted.times(x));
        third = third.plus(weighted.times(y));
        target = target.plus(weighted.times(height));
    }

    /** Returns (a, b, c). They are not finite if the samples lie on a line and there is no damping. */
    Vec3 solve() {
        return new Mat3(first, second, third).solve(target);
    }
}
