package trigs.features;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * A square of one image, which can be found in another to a small part of a pixel: inverse compositional alignment
 * (Baker and Matthews 2004) of an affine map, blind to brightness and contrast. A warp is a homography from the patch's
 * own coordinates, -1 to 1, to an image's.
 */
final class Patch {
    private static final int STEPS = 10;

    /** Damping of the change of shape, which a lone dot or corner does not decide. */
    private static final double SHAPE_DAMPING = 0.01;

    /** @param correlation from -1 to 1 */
    record Fit(Mat3 warp, double correlation) {
        double x() {
            return warp.get(0, 2) / warp.get(2, 2);
        }

        double y() {
            return warp.get(1, 2) / warp.get(2, 2);
        }
    }

    private final int half;
    private final int side;
    private final float[] template;
    private final float[] seen;

    /** [sample][2]: the template's gradient in the patch's coordinates. */
    private final float[] gradients;

    /** The inverse of the Gauss-Newton matrix over a shift (2) and a change of shape (4). */
    private final DMatrixRMaj inverse = new DMatrixRMaj(6, 6);

    /** Takes {@code 2 half + 1} samples each way. */
    Patch(GreyImage image, Mat3 warp, int half) {
        this.half = half;
        side = 2 * half + 1;
        template = new float[side * side];
        seen = new float[side * side];
        gradients = new float[2 * side * side];
        float gain = sample(image, warp, template);
        double step = 0.5 / half;
        DMatrixRMaj matrix = new DMatrixRMaj(6, 6);
        for (int i = 0; i < template.length; i++) {
            int row = i / side;
            double u = (double) (i % side - half) / half;
            double v = (double) (row - half) / half;
            double du = gain * half * (at(image, warp, u + step, v) - at(image, warp, u - step, v));
            double dv = gain * half * (at(image, warp, u, v + step) - at(image, warp, u, v - step));
            gradients[2 * i] = (float) du;
            gradients[2 * i + 1] = (float) dv;
            double[] slopes = {du, dv, du * u, du * v, dv * u, dv * v};
            for (int j = 0; j < 6; j++) {
                for (int k = 0; k < 6; k++) {
                    matrix.data[6 * j + k] += slopes[j] * slopes[k];
                }
            }
        }
        double strength = matrix.get(0, 0) + matrix.get(1, 1);
        for (int j = 0; j < 6; j++) {
            matrix.add(j, j, 1e-9 + (j < 2 ? 0 : SHAPE_DAMPING * strength));
        }
        CommonOps_DDRM.invert(matrix, inverse);
    }

    /** The warp onto an upright square. */
    static Mat3 square(double x, double y, double radius) {
        return new Mat3(new Vec3(radius, 0, x), new Vec3(0, radius, y), new Vec3(0, 0, 1));
    }

    /** The warp that takes (-1, -1), (1, -1), (-1, 1) and (1, 1) to these points, each given as (x, y, 1). */
    static Mat3 through(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
        // The corners satisfy d = b + c - a in homogeneous coordinates, which fixes their scales.
        Vec3 scales = new Mat3(a.times(-1), b, c).transposed().solve(d);
        Vec3 origin = a.times(scales.x());
        Vec3 right = b.times(scales.y());
        Vec3 down = c.times(scales.z());
        return new Mat3(right.minus(origin), down.minus(origin), right.plus(down)).transposed();
    }

    /** A warp of the same shape, moved in the image. */
    static Mat3 shifted(Mat3 warp, double dx, double dy) {
        return square(dx, dy, 1).times(warp);
    }

    double correlation(GreyImage image, Mat3 warp) {
        sample(image, warp, seen);
        float sum = 0;
        for (int i = 0; i < seen.length; i++) {
            sum += seen[i] * template[i];
        }
        return sum;
    }

    /** Converges from within about two samples, and stops at a step shorter than {@code tolerance} samples. */
    Fit align(GreyImage image, Mat3 start, double tolerance) {
        Mat3 warp = start;
        double correlation = correlation(image, warp);
        for (int step = 0; step < STEPS; step++) {
            double[] p = change();
            // To first order, this is the inverse of the change that would make the template match.
            warp = warp.times(
                    new Mat3(new Vec3(1 - p[2], -p[3], -p[0]), new Vec3(-p[4], 1 - p[5], -p[1]), new Vec3(0, 0, 1)));
            correlation = correlation(image, warp);
            if ((p[0] * p[0] + p[1] * p[1]) * half * half < tolerance * tolerance || (step > 1 && correlation < 0.5)) {
                break;
            }
        }
        return new Fit(warp, correlation);
    }

    /** The standard deviation of a fit's position in the patch's coordinates, if what differs is white noise. */
    double deviation(Fit fit) {
        return Math.sqrt(2 * Math.max(0, 1 - fit.correlation) / seen.length * (inverse.get(0, 0) + inverse.get(1, 1)));
    }

    private double[] change() {
        double[] pull = new double[6];
        for (int row = 0, i = 0; row < side; row++) {
            float alongU = 0;
            float alongV = 0;
            float momentU = 0;
            float momentV = 0;
            for (int column = -half; column <= half; column++, i++) {
                float error = seen[i] - template[i];
                alongU += error * gradients[2 * i];
                alongV += error * gradients[2 * i + 1];
                momentU += error * gradients[2 * i] * column;
                momentV += error * gradients[2 * i + 1] * column;
            }
            pull[0] += alongU;
            pull[1] += alongV;
            pull[2] += momentU / half;
            pull[3] += alongU * (row - half) / half;
            pull[4] += momentV / half;
            pull[5] += alongV * (row - half) / half;
        }
        double[] change = new double[6];
        for (int j = 0; j < 36; j++) {
            change[j / 6] += inverse.data[j] * pull[j % 6];
        }
        return change;
    }

    /** Writes the samples with mean zero and length one, and returns the factor that scaled them. */
    private float sample(GreyImage image, Mat3 warp, float[] out) {
        float sum = 0;
        Vec3 step = warp.times(new Vec3(1.0 / half, 0, 0));
        for (int row = 0; row < side; row++) {
            Vec3 start = warp.times(new Vec3(-1, (double) (row - half) / half, 1));
            sum += sampleRow(image, start, step, out, row * side);
        }
        float mean = sum / out.length;
        float squares = 1e-9f;
        for (int i = 0; i < out.length; i++) {
            out[i] -= mean;
            squares += out[i] * out[i];
        }
        float gain = 1 / (float) Math.sqrt(squares);
        for (int i = 0; i < out.length; i++) {
            out[i] *= gain;
        }
        return gain;
    }

    /** Takes the row through three exact points as a parabola, which spares a division for each sample. */
    private float sampleRow(GreyImage image, Vec3 start, Vec3 step, float[] out, int first) {
        double near = 1 / start.z();
        double middle = 1 / (start.z() + half * step.z());
        double far = 1 / (start.z() + 2 * half * step.z());
        double x0 = start.x() * near;
        double y0 = start.y() * near;
        double x2 = (start.x() + 2 * half * step.x()) * far;
        double y2 = (start.y() + 2 * half * step.y()) * far;
        float x1 = (float) ((start.x() + half * step.x()) * middle);
        float y1 = (float) ((start.y() + half * step.y()) * middle);
        float slopeX = (float) ((x2 - x0) / (2 * half));
        float slopeY = (float) ((y2 - y0) / (2 * half));
        float bendX = (float) ((x2 + x0 - 2 * x1) / (2 * half * half));
        float bendY = (float) ((y2 + y0 - 2 * y1) / (2 * half * half));
        double margin = 0.01 + (Math.abs(bendX) + Math.abs(bendY)) * half * half;
        boolean inside = image.contains(x0, y0, margin) && image.contains(x2, y2, margin);
        float sum = 0;
        float t = -half;
        for (int i = first; i < first + side; i++, t++) {
            float x = x1 + t * (slopeX + t * bendX);
            float y = y1 + t * (slopeY + t * bendY);
            out[i] = inside ? image.inside(x, y) : image.at(x, y);
            sum += out[i];
        }
        return sum;
    }

    private static float at(GreyImage image, Mat3 warp, double u, double v) {
        Vec3 p = warp.times(new Vec3(u, v, 1));
        return image.at(p.x() / p.z(), p.y() / p.z());
    }
}
