package trigs.features;

import static trigs.math.Simd.FLOATS;
import static trigs.math.Simd.LANES;

import java.util.ArrayList;
import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import trigs.math.Mat3;
import trigs.math.Simd;
import trigs.math.Vec3;

/** Finds blobs as SIFT does (Lowe 2004): the extrema of differences of Gaussians over position and scale. */
final class ScaleSpace {
    private static final int LEVELS = 3;
    private static final double BASE_SIGMA = 1.6;
    private static final int BORDER = 5;

    /** A tenth of Lowe's threshold, since studio walls have little contrast. {@link Feature} chooses among blobs. */
    private static final float MIN_CONTRAST = 0.0012f;

    /** The largest ratio of the two curvatures; above it the blob is an edge. */
    private static final double MAX_ELONGATION = 10;

    /** An image with no side longer than this is doubled first, which finds the smallest blobs. */
    private static final int DOUBLE_UP_TO = 800;

    /**
     * A blob, in the pixels of the blurred image in which it was found.
     *
     * @param step the size of that image's pixel in pixels of the original
     */
    record Blob(GreyImage image, double step, double x, double y, double sigma, double contrast) {}

    /** The images of one search, some tens of megabytes. The next search reuses them to spare the collector. */
    private final List<GreyImage> buffers = new ArrayList<>();

    private final boolean findsSmallest;
    private int used;

    ScaleSpace() {
        this(true);
    }

    /** @param findsSmallest whether small images are doubled, which takes four times as long */
    ScaleSpace(boolean findsSmallest) {
        this.findsSmallest = findsSmallest;
    }

    /** Finds an image's blobs. Their images are valid until the next call. */
    List<Blob> blobs(GreyImage image) {
        used = 0;
        boolean doubled = findsSmallest && Math.max(image.width(), image.height()) <= DOUBLE_UP_TO;
        double step = doubled ? 0.5 : 1;
        GreyImage sharp = doubled ? image.doubled(buffer(2 * image.width() - 1, 2 * image.height() - 1)) : image;
        // A sharp picture is taken to be blurred by half a pixel already.
        GreyImage base = sharp.blurred(
                Math.sqrt(BASE_SIGMA * BASE_SIGMA - 0.25 / (step * step)), buffer(sharp.width(), sharp.height()));
        // Three differences are in use at a time, and the largest octave's arrays serve all.
        float[][] differences = new float[LEVELS + 2][];
        for (int level = 0; level < differences.length; level++) {
            differences[level] = level < 3 ? buffer(base.width(), base.height()).values() : differences[level - 3];
        }
        List<Blob> blobs = new ArrayList<>();
        for (; Math.min(base.width(), base.height()) > 4 * BORDER; step *= 2) {
            GreyImage[] levels = new GreyImage[LEVELS + 3];
            levels[0] = base;
            for (int level = 1; level < levels.length; level++) {
                levels[level] = levels[level - 1].blurred(
                        Math.sqrt(sigma(level) * sigma(level) - sigma(level - 1) * sigma(level - 1)),
                        buffer(base.width(), base.height()));
                subtract(levels[level].values(), levels[level - 1].values(), differences[level - 1]);
                if (level >= 3) {
                    scan(levels, differences, level - 2, step, blobs);
                }
            }
            base = levels[LEVELS].halved(buffer((base.width() + 1) / 2, (base.height() + 1) / 2));
        }
        return blobs;
    }

    private GreyImage buffer(int width, int height) {
        if (used < buffers.size()
                && (buffers.get(used).width() != width || buffers.get(used).height() != height)) {
            buffers.subList(used, buffers.size()).clear();
        }
        if (used == buffers.size()) {
            buffers.add(new GreyImage(width, height));
        }
        return buffers.get(used++);
    }

    private static double sigma(double level) {
        return BASE_SIGMA * StrictMath.pow(2, level / LEVELS);
    }

    private static void subtract(float[] a, float[] b, float[] out) {
        for (int i = 0; i < a.length; i++) {
            out[i] = a[i] - b[i];
        }
    }

    private static void scan(GreyImage[] levels, float[][] differences, int level, double step, List<Blob> blobs) {
        int width = levels[0].width();
        float[] candidates = new float[Simd.padded(width)];
        for (int y = BORDER; y < levels[0].height() - BORDER; y++) {
            markCandidates(
                    differences[level - 1], differences[level], differences[level + 1], y * width, width, candidates);
            for (int x = BORDER; x < width - BORDER; x++) {
                if (candidates[x] > 0.8f * MIN_CONTRAST && isExtremum(differences, level, y * width + x, width)) {
                    locate(levels, differences, level, y * width + x, step, blobs);
                }
            }
        }
    }

    /** Writes a row's magnitudes where they exceed the magnitudes of the six nearest samples, and zero elsewhere. */
    private static void markCandidates(float[] below, float[] here, float[] above, int start, int width, float[] out) {
        for (int x = 0; x < out.length; x += LANES) {
            int i = start + x;
            FloatVector value = FloatVector.fromArray(FLOATS, here, i);
            FloatVector square = value.mul(value);
            VectorMask<Float> highest = FloatVector.fromArray(FLOATS, here, i - 1)
                    .mul(value)
                    .lt(square)
                    .and(FloatVector.fromArray(FLOATS, here, i + 1).mul(value).lt(square))
                    .and(FloatVector.fromArray(FLOATS, here, i - width)
                            .mul(value)
                            .lt(square))
                    .and(FloatVector.fromArray(FLOATS, here, i + width)
                            .mul(value)
                            .lt(square))
                    .and(FloatVector.fromArray(FLOATS, below, i).mul(value).lt(square))
                    .and(FloatVector.fromArray(FLOATS, above, i).mul(value).lt(square));
            FloatVector.zero(FLOATS).blend(value.abs(), highest).intoArray(out, x);
        }
    }

    private static boolean isExtremum(float[][] differences, int level, int index, int width) {
        float value = differences[level][index];
        for (int other = level - 1; other <= level + 1; other++) {
            for (int row = index - width; row <= index + width; row += width) {
                for (int i = row - 1; i <= row + 1; i++) {
                    if ((differences[other][i] - value) * value > 0) {
                        return false;
                    }
                }
            }
        }
        return true;
    }

    /** Fits a quadratic to the 27 samples around an extremum, and adds the blob at its top. */
    private static void locate(
            GreyImage[] levels, float[][] differences, int level, int i, double step, List<Blob> blobs) {
        int w = levels[0].width();
        float[] below = differences[level - 1];
        float[] d = differences[level];
        float[] above = differences[level + 1];
        Vec3 slope = new Vec3(d[i + 1] - d[i - 1], d[i + w] - d[i - w], above[i] - below[i]).times(0.5);
        double xx = d[i + 1] + d[i - 1] - 2 * d[i];
        double yy = d[i + w] + d[i - w] - 2 * d[i];
        double ss = above[i] + below[i] - 2 * d[i];
        double xy = (d[i + w + 1] - d[i + w - 1] - d[i - w + 1] + d[i - w - 1]) / 4;
        double xs = (above[i + 1] - above[i - 1] - below[i + 1] + below[i - 1]) / 4;
        double ys = (above[i + w] - above[i - w] - below[i + w] + below[i - w]) / 4;
        Vec3 shift = new Mat3(new Vec3(xx, xy, xs), new Vec3(xy, yy, ys), new Vec3(xs, ys, ss))
                .solve(slope)
                .times(-1);
        double contrast = Math.abs(d[i] + 0.5 * slope.dot(shift));
        boolean round = (xx + yy) * (xx + yy) * MAX_ELONGATION
                < (MAX_ELONGATION + 1) * (MAX_ELONGATION + 1) * (xx * yy - xy * xy);
        if (round && contrast > MIN_CONTRAST && shift.length() < 1.5) {
            int row = i / w;
            blobs.add(new Blob(
                    levels[level], step, i % w + shift.x(), row + shift.y(), sigma(level + shift.z()), contrast));
        }
    }
}
