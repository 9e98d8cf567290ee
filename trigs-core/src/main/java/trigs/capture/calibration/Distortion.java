package trigs.capture.calibration;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import trigs.api.Internal;

/**
 * How a lens moves the points of the ideal image plane z = 1. Each factory says what the coefficients mean.
 *
 * @param skew the share of the distorted y that is added to the distorted x
 */
@Internal
public record Distortion(
        Model model,
        double k1,
        double k2,
        double p1,
        double p2,
        double k3,
        double k4,
        double k5,
        double k6,
        double skew) {
    public static final Distortion NONE = radialTangential();

    private static final int NEWTON_STEPS = 20;

    /** The radial part of the distortion. */
    public enum Model {
        RATIONAL,
        POLYNOMIAL,
        EQUIDISTANT,
        DIVISION,
        UNIFIED
    }

    /**
     * From OpenCV's k1 k2 p1 p2 k3 k4 k5 k6. Missing trailing values are zero. k4 to k6 are the rational model's
     * divisor.
     */
    public static Distortion radialTangential(double... coefficients) {
        double[] c = Arrays.copyOf(coefficients, 8);
        return new Distortion(Model.RATIONAL, c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7], 0);
    }

    /** The equidistant fisheye model, from k1 to k4. Missing trailing values are zero. */
    public static Distortion equidistant(double... coefficients) {
        double[] c = Arrays.copyOf(coefficients, 4);
        return new Distortion(Model.EQUIDISTANT, c[0], c[1], 0, 0, c[2], c[3], 0, 0, 0);
    }

    /** Fitzgibbon's division model: the ideal point is the distorted one over 1 + k r^2. */
    public static Distortion division(double k) {
        return new Distortion(Model.DIVISION, k, 0, 0, 0, 0, 0, 0, 0, 0);
    }

    /** The enhanced unified camera model, EUCM. */
    public static Distortion unified(double alpha, double beta) {
        return new Distortion(Model.UNIFIED, alpha, beta, 0, 0, 0, 0, 0, 0, 0);
    }

    /** Brown's model with four radial terms k, in the radius or for a fisheye in the angle. p1 and p2 are OpenCV's. */
    public static Distortion brown(boolean fisheye, double[] k, double p1, double p2, double skew) {
        return new Distortion(
                fisheye ? Model.EQUIDISTANT : Model.POLYNOMIAL, k[0], k[1], p1, p2, k[2], k[3], 0, 0, skew);
    }

    public boolean isNone() {
        return model != Model.EQUIDISTANT && coefficients().allMatch(value -> value == 0);
    }

    DoubleStream coefficients() {
        return DoubleStream.of(k1, k2, p1, p2, k3, k4, k5, k6, skew);
    }

    /** Distorts the ideal point (x, y), and writes the result into {@code bent}. */
    public void bend(double x, double y, double[] bent) {
        double r2 = x * x + y * y;
        double gain = radialGain(r2);
        // A fisheye's tangential terms act on the point at the radius of its angle.
        double scale = model == Model.EQUIDISTANT && r2 > 0 && (p1 != 0 || p2 != 0)
                ? Math.pow(Math.atan(Math.sqrt(r2)), 2) / r2
                : 1;
        bent[1] = y * gain + 2 * p2 * x * y * scale + p1 * (r2 + 2 * y * y) * scale;
        bent[0] = x * gain + 2 * p1 * x * y * scale + p2 * (r2 + 2 * x * x) * scale + skew * bent[1];
    }

    /** The ideal point that the lens puts at (x, y), by Newton's method. NaN where there is none. */
    public double[] unbend(double x, double y) {
        double h = 1e-6;
        double[] ideal = {x, y};
        double[] at = new double[2];
        double[] right = new double[2];
        double[] below = new double[2];
        for (int step = 0; step < NEWTON_STEPS; step++) {
            bend(ideal[0], ideal[1], at);
            if (Math.hypot(at[0] - x, at[1] - y) < 1e-10) {
                return ideal;
            }
            bend(ideal[0] + h, ideal[1], right);
            bend(ideal[0], ideal[1] + h, below);
            double a = (right[0] - at[0]) / h;
            double b = (below[0] - at[0]) / h;
            double c = (right[1] - at[1]) / h;
            double d = (below[1] - at[1]) / h;
            ideal[0] -= (d * (at[0] - x) - b * (at[1] - y)) / (a * d - b * c);
            ideal[1] -= (a * (at[1] - y) - c * (at[0] - x)) / (a * d - b * c);
        }
        return new double[] {Double.NaN, Double.NaN};
    }

    /** The ideal radius, up to {@code limit}, beyond which the polynomial folds back and shows the picture again. */
    public double foldRadius(double limit) {
        int steps = 2000;
        double reached = 0;
        for (int step = 1; step <= steps; step++) {
            double radius = limit * step / steps;
            double bent = radius * radialGain(radius * radius);
            if (!(bent > reached)) {
                return limit * (step - 1) / steps;
            }
            reached = bent;
        }
        return limit;
    }

    /** The ratio of the distorted radius to the ideal radius. {@code r2} is the square of the ideal radius. */
    private double radialGain(double r2) {
        return switch (model) {
            case RATIONAL -> (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
            case POLYNOMIAL -> polynomial(r2);
            case DIVISION -> 2 / (1 + Math.sqrt(1 - 4 * k1 * r2));
            case UNIFIED -> 1 / (k1 * Math.sqrt(k2 * r2 + 1) + 1 - k1);
            case EQUIDISTANT -> {
                double radius = Math.sqrt(r2);
                double angle = Math.atan(radius);
                yield radius == 0 ? 1 : angle / radius * polynomial(angle * angle);
            }
        };
    }

    private double polynomial(double square) {
        return 1 + square * (k1 + square * (k2 + square * (k3 + square * k4)));
    }
}
