package trigs.checkpoint;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.motion.Trajectory;

/**
 * Rounds each group of each Gaussian to multiples of a power of two, as coarsely as it can without changing the picture.
 * The step is chosen for each Gaussian: a short-lived Gaussian tolerates a rough velocity, while under gauge fixing the direction of
 * a tiny omega steers the whole path.
 */
final class Rounding {
    /** The exponent of a group whose values are all zero, and are not stored. */
    static final byte ALL_ZERO = Byte.MIN_VALUE;

    /** A position's step as a share of the Gaussian's size. */
    private static final double POSITION_STEP = 1.0 / 32;

    private static final double LOG_STEP = 1.0 / 32;
    private static final double OPACITY_STEP = 1.0 / 16;
    private static final double ANGLE_STEP = 1.0 / 128;
    private static final double COLOUR_STEP = 1.0 / 64;
    private static final double HARMONIC_STEP = 1.0 / 64;
    /** Beyond this many temporal scales from its central time, a Gaussian is too faint for its position to matter. */
    private static final double LIFE = 2.5;

    private static final int MAX_REFINEMENTS = 10;
    private static final int FLOAT_DIGITS = 23;

    /** {@code exponents} is [group][Gaussian]. */
    record Rounded(Gaussians gaussians, byte[][] exponents) {}

    private final Gaussians exact;
    private final int[] kept;
    private final double typicalSize;
    private final double lastTime;

    Rounding(Model model) {
        exact = model.gaussians();
        // Still Gaussians come first, because runs of similar values take shorter Huffman codes.
        kept = IntStream.concat(drawn().filter(exact::isStill), drawn().filter(i -> !exact.isStill(i)))
                .toArray();
        typicalSize = Arrays.stream(kept)
                .mapToDouble(this::size)
                .sorted()
                .skip(kept.length / 2)
                .findFirst()
                .orElse(1);
        lastTime = model.rig() != null
                ? model.rig().duration()
                : Arrays.stream(kept)
                        .mapToDouble(i -> exact.get(i, Group.TIME, 0))
                        .reduce(1, Math::max);
    }

    int count() {
        return kept.length;
    }

    /** Each unit of {@code coarseness} doubles the step of the higher harmonics. Each two units double all other steps. */
    Rounded round(int coarseness) {
        Rounded rounded =
                new Rounded(new Gaussians(exact.layout(), kept.length), new byte[Group.values().length][kept.length]);
        double slack = 1 << (coarseness / 2);
        for (int row = 0; row < kept.length; row++) {
            // A large Gaussian is placed as finely as a typical one, or the order by depth would change.
            double tolerance = slack * POSITION_STEP * Math.min(typicalSize, size(kept[row]));
            round(rounded, row, Group.POSITION, tolerance);
            round(rounded, row, Group.LOG_SCALE, slack * LOG_STEP);
            round(rounded, row, Group.ROTATION, slack * ANGLE_STEP * largest(kept[row], Group.ROTATION) * 2);
            round(rounded, row, Group.OPACITY, slack * OPACITY_STEP);
            round(rounded, row, Group.SH_DC, slack * COLOUR_STEP);
            round(rounded, row, Group.SH_REST, (1 << coarseness) * HARMONIC_STEP);
            roundMotion(rounded, row, tolerance);
        }
        return rounded;
    }

    /** Starts from the steps that first-order errors allow, and halves them until the rounded path stays near the exact path. */
    private void roundMotion(Rounded rounded, int row, double tolerance) {
        int index = kept[row];
        Trajectory path = new Trajectory(exact, index);
        double centre = path.centralTime();
        double span = Math.min(LIFE * path.duration(), Math.max(Math.abs(centre), Math.abs(lastTime - centre)));
        double omega = largest(index, Group.OMEGA) + largest(index, Group.BEZIER_OMEGA);
        double nu = largest(index, Group.NU) + largest(index, Group.BEZIER_NU);
        double arm = exact.vector(index, Group.POSITION)
                .minus(exact.vector(index, Group.ANCHOR))
                .length();
        double lever =
                arm + (exact.layout().gaugeFixed() && exact.layout().has(Group.ANCHOR) && omega > 0 ? nu / omega : 0);
        for (int refinement = 0; refinement <= MAX_REFINEMENTS; refinement++) {
            double fineness = Math.scalb(1.0, -refinement);
            double reach = 2 * tolerance * fineness;
            double omegaStep = Math.min(ANGLE_STEP * fineness, reach / lever) / span;
            round(
                    rounded,
                    row,
                    Group.TIME,
                    Math.min(fineness * LOG_STEP * path.duration(), reach / (nu + omega * arm)));
            round(rounded, row, Group.LOG_DURATION, exact.isStill(index) ? 1 : fineness * LOG_STEP);
            round(rounded, row, Group.OMEGA, omegaStep);
            round(rounded, row, Group.BEZIER_OMEGA, omegaStep);
            round(rounded, row, Group.NU, reach / span);
            round(rounded, row, Group.BEZIER_NU, reach / span);
            round(rounded, row, Group.ANCHOR, reach / Math.min(2, omega * span));
            if (omega + nu == 0 || pathError(path, new Trajectory(rounded.gaussians(), row), span) <= 3 * tolerance) {
                return;
            }
        }
    }

    private static double pathError(Trajectory exact, Trajectory rounded, double span) {
        return DoubleStream.of(-1, -0.6, -0.3, 0.3, 0.6, 1)
                .map(share -> exact.centralTime() + share * span)
                .map(time -> exact.mean(time).minus(rounded.mean(time)).length())
                .reduce(0, Math::max);
    }

    /** Rounds a group to multiples of the largest power of two that is at most {@code step}. */
    private void round(Rounded rounded, int row, Group group, double step) {
        int finest = Math.getExponent(largest(kept[row], group)) - FLOAT_DIGITS;
        int exponent = Math.max(ALL_ZERO + 1, Math.min(Byte.MAX_VALUE, Math.max(finest, Math.getExponent(step))));
        int offset = exact.layout().offset(group);
        boolean allZero = true;
        for (int column = offset; column < offset + exact.layout().width(group); column++) {
            double steps = Math.rint(Math.scalb((double) exact.rows()[kept[row] * exact.stride() + column], -exponent));
            rounded.gaussians().rows()[row * exact.stride() + column] = (float) Math.scalb(steps, exponent);
            allZero &= steps == 0;
        }
        rounded.exponents()[group.ordinal()][row] = allZero ? ALL_ZERO : (byte) exponent;
    }

    private IntStream drawn() {
        return IntStream.range(0, exact.count()).filter(exact::isSound).filter(i -> {
            Trajectory path = new Trajectory(exact, i);
            return path.isDrawn(path.centralTime());
        });
    }

    /** The median of a Gaussian's three scales, in world units. */
    private double size(int index) {
        Vec3 logs = exact.vector(index, Group.LOG_SCALE);
        return Math.exp(Math.max(Math.min(logs.x(), logs.y()), Math.min(Math.max(logs.x(), logs.y()), logs.z())));
    }

    private double largest(int index, Group group) {
        int from = index * exact.stride() + exact.layout().offset(group);
        float largest = 0;
        for (int i = from + exact.layout().width(group) - 1; i >= from; i--) {
            largest = Math.max(largest, Math.abs(exact.rows()[i]));
        }
        return largest;
    }
}
