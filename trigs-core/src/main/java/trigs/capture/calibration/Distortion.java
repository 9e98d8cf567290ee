package trigs.capture.calibration;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** How a lens bends the ideal image plane z = 1, in the models that OpenCV and COLMAP share. */
public record Distortion(
        boolean fisheye, double k1, double k2, double p1, double p2, double k3, double k4, double k5, double k6) {
    public static final Distortion NONE = radialTangential();

    /** From OpenCV's list k1 k2 p1 p2 k3 k4 k5 k6, cut short anywhere; k4 to k6 are the rational model's divisor. */
    public static Distortion radialTangential(double... coefficients) {
        double[] c = Arrays.copyOf(coefficients, 8);
        return new Distortion(false, c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]);
    }

    /** The equidistant model, from k1 to k4, cut short anywhere. */
    public static Distortion equidistant(double... coefficients) {
        double[] c = Arrays.copyOf(coefficients, 4);
        return new Distortion(true, c[0], c[1], 0, 0, c[2], c[3], 0, 0);
    }

    public boolean isNone() {
        return !fisheye && coefficients().allMatch(value -> value == 0);
    }

    DoubleStream coefficients() {
        return DoubleStream.of(k1, k2, p1, p2, k3, k4, k5, k6);
    }

    /** Writes where the lens puts the ideal point (x, y). */
    public void bend(double x, double y, double[] bent) {
        double r2 = x * x + y * y;
        double gain = radialGain(r2);
        bent[0] = x * gain + 2 * p1 * x * y + p2 * (r2 + 2 * x * x);
        bent[1] = y * gain + 2 * p2 * x * y + p1 * (r2 + 2 * y * y);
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

    private double radialGain(double r2) {
        if (!fisheye) {
            return (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
        }
        double radius = Math.sqrt(r2);
        double angle = Math.atan(radius);
        double a2 = angle * angle;
        return radius == 0 ? 1 : angle / radius * (1 + a2 * (k1 + a2 * (k2 + a2 * (k3 + a2 * k4))));
    }
}
