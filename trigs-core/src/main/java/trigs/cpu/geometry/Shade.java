package trigs.cpu.geometry;

import java.util.Arrays;
import trigs.api.Internal;
import trigs.cpu.simd.Columns;
import trigs.cpu.simd.Triple;
import trigs.cpu.simd.Triples;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Layout;

/** The colour of a batch as seen from a camera, by real spherical harmonics, and its gradients. */
@Internal
public final class Shade {
    /** factor x^a y^b z^c, one term of a harmonic's polynomial in the direction. */
    private record Term(int harmonic, float factor, int a, int b, int c) {
        Term(int harmonic, double factor, String powers) {
            this(harmonic, (float) factor, count(powers, 'x'), count(powers, 'y'), count(powers, 'z'));
        }

        private static int count(String powers, char axis) {
            return (int) powers.chars().filter(letter -> letter == axis).count();
        }
    }

    private static final double BAND_1 = Math.sqrt(3 / (4 * Math.PI));
    private static final double CROSS_2 = Math.sqrt(15 / (4 * Math.PI));
    private static final double ZONAL_2 = Math.sqrt(5 / (16 * Math.PI));
    private static final double OUTER_3 = Math.sqrt(35 / (32 * Math.PI));
    private static final double CROSS_3 = Math.sqrt(105 / (4 * Math.PI));
    private static final double INNER_3 = Math.sqrt(21 / (32 * Math.PI));
    private static final double ZONAL_3 = Math.sqrt(7 / (16 * Math.PI));

    private static final Term[] TERMS = {
        new Term(0, -BAND_1, "y"),
        new Term(1, BAND_1, "z"),
        new Term(2, -BAND_1, "x"),
        new Term(3, CROSS_2, "xy"),
        new Term(4, -CROSS_2, "yz"),
        new Term(5, 2 * ZONAL_2, "zz"),
        new Term(5, -ZONAL_2, "xx"),
        new Term(5, -ZONAL_2, "yy"),
        new Term(6, -CROSS_2, "xz"),
        new Term(7, CROSS_2 / 2, "xx"),
        new Term(7, -CROSS_2 / 2, "yy"),
        new Term(8, -3 * OUTER_3, "xxy"),
        new Term(8, OUTER_3, "yyy"),
        new Term(9, CROSS_3, "xyz"),
        new Term(10, -4 * INNER_3, "yzz"),
        new Term(10, INNER_3, "xxy"),
        new Term(10, INNER_3, "yyy"),
        new Term(11, 2 * ZONAL_3, "zzz"),
        new Term(11, -3 * ZONAL_3, "xxz"),
        new Term(11, -3 * ZONAL_3, "yyz"),
        new Term(12, -4 * INNER_3, "xzz"),
        new Term(12, INNER_3, "xxx"),
        new Term(12, INNER_3, "xyy"),
        new Term(13, CROSS_3 / 2, "xxz"),
        new Term(13, -CROSS_3 / 2, "yyz"),
        new Term(14, -OUTER_3, "xxx"),
        new Term(14, 3 * OUTER_3, "xyy")
    };

    private final Batch batch;
    private final Triples math;
    private final float[] ones = new float[Columns.END];

    /** x^a y^b z^c at 16 a + 4 b + c. */
    private final float[][] monomials = new float[64][];

    private final float[][] basis = new float[15][Columns.END];
    private final float[][] byBasis = new float[15][Columns.END];
    private Triple direction = Triples.ZERO;
    private float[] inverseDistance = Batch.UNSET;

    Shade(Batch batch) {
        this.batch = batch;
        math = batch.math;
        Arrays.fill(ones, 1);
    }

    /** Not yet clamped at zero. */
    public Triple forward(Triple mean, Vec3 eye, int degree) {
        Triple colour = math.triple(dc(0), dc(1), dc(2));
        int harmonics = evaluateBasis(mean, eye, degree);
        float[] rows = batch.rows;
        for (int lane = Columns.FIRST; harmonics > 0 && lane < batch.end; lane++) {
            float red = colour.x()[lane];
            float green = colour.y()[lane];
            float blue = colour.z()[lane];
            for (int k = 0, at = batch.row[lane] + Layout.SH_REST; k < harmonics; k++, at += 3) {
                float weight = basis[k][lane];
                red += weight * rows[at];
                green += weight * rows[at + 1];
                blue += weight * rows[at + 2];
            }
            colour.x()[lane] = red;
            colour.y()[lane] = green;
            colour.z()[lane] = blue;
        }
        return colour;
    }

    private float[] dc(int channel) {
        return math.affine(Gaussians.SH_C0, batch.dc.axis(channel), 0.5f);
    }

    /** Returns the number of harmonics above the constant one. */
    private int evaluateBasis(Triple mean, Vec3 eye, int degree) {
        int harmonics = Layout.shRestWidth(degree) / 3;
        if (harmonics == 0) {
            return 0;
        }
        Triple ray = math.plus(mean, math.constant(-1), eye);
        inverseDistance = math.divide(1, math.sqrt(math.dot(ray, ray)));
        direction = math.scale(inverseDistance, ray);
        monomials[0] = ones;
        for (int a = 0; a <= degree; a++) {
            for (int b = 0; a + b <= degree; b++) {
                for (int c = a + b == 0 ? 1 : 0; a + b + c <= degree; c++) {
                    int axis = c > 0 ? 2 : b > 0 ? 1 : 0;
                    int at = 16 * a + 4 * b + c;
                    monomials[at] = math.mul(monomials[at - (16 >> 2 * axis)], direction.axis(axis));
                }
            }
        }
        for (int t = 0; t < TERMS.length && TERMS[t].harmonic < harmonics; t++) {
            Term term = TERMS[t];
            float[] out = basis[term.harmonic];
            float[] sum = t > 0 && TERMS[t - 1].harmonic == term.harmonic ? out : Triples.ZERO.x();
            math.addProduct(sum, term.factor, monomials[16 * term.a + 4 * term.b + term.c], ones, out);
        }
        return harmonics;
    }

    /**
     * Stores the coefficients' gradients, and returns {@code byMean} plus what comes through the view direction.
     *
     * @param byColour zero where the colour was clamped
     */
    public Triple backward(Triple mean, Vec3 eye, int degree, Triple byColour, Triple byMean, GradientRows gradient) {
        gradient.set(Layout.SH_DC, math.plus(Triples.ZERO, Gaussians.SH_C0, byColour));
        int harmonics = evaluateBasis(mean, eye, degree);
        if (harmonics == 0) {
            return byMean;
        }
        coefficientsBackward(harmonics, byColour, gradient);
        Triple byDirection = math.plus(Triples.ZERO, Triples.ZERO);
        for (int t = 0; t < TERMS.length && TERMS[t].harmonic < harmonics; t++) {
            Term term = TERMS[t];
            for (int axis = 0; axis < 3; axis++) {
                int power = axis == 0 ? term.a : axis == 1 ? term.b : term.c;
                if (power > 0) {
                    float[] lowered = monomials[16 * term.a + 4 * term.b + term.c - (16 >> 2 * axis)];
                    float[] sum = byDirection.axis(axis);
                    math.addProduct(sum, power * term.factor, lowered, byBasis[term.harmonic], sum);
                }
            }
        }
        Triple across = math.plus(byDirection, math.negate(math.dot(byDirection, direction)), direction);
        return math.plus(byMean, inverseDistance, across);
    }

    private void coefficientsBackward(int harmonics, Triple byColour, GradientRows gradient) {
        float[] rows = batch.rows;
        float[] out = gradient.values;
        for (int lane = Columns.FIRST; lane < batch.end; lane++) {
            float red = byColour.x()[lane];
            float green = byColour.y()[lane];
            float blue = byColour.z()[lane];
            int from = batch.row[lane] + Layout.SH_REST;
            int to = gradient.start(lane) + Layout.SH_REST;
            for (int k = 0; k < harmonics; k++, from += 3, to += 3) {
                float weight = basis[k][lane];
                byBasis[k][lane] = red * rows[from] + green * rows[from + 1] + blue * rows[from + 2];
                out[to] = weight * red;
                out[to + 1] = weight * green;
                out[to + 2] = weight * blue;
            }
        }
    }
}
