package trigs.web;

import static trigs.web.RoundedGaussian.FAVOUR_ZERO;
import static trigs.web.RoundedGaussian.NEAREST;

import java.util.List;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/**
 * Rounds each value of a Gaussian to a multiple of a quantisation step. The step is error / sqrt(sensitivity), so a
 * value that changes the pictures much is rounded finely, and every value adds the same squared error. That choice
 * takes the fewest bits for a given total error. An instance is for one thread.
 */
final class Quantiser {
    // The largest steps. They hold for Gaussians that no measured view sees well, since a visitor may.
    private static final double MAX_COLOUR_STEP = 1.0 / 4;
    private static final double MAX_LOG_STEP = 1.0 / 4;
    private static final double MAX_OPACITY_STEP = 1.0 / 2;
    private static final double MAX_ROTATION_STEP = 1.0 / 16;
    /** As a share of the Gaussian's size. */
    private static final double MAX_POSITION_STEP = 1.0 / 4;

    /** A glide saves some 70 bits, which are worth an error of about this many steps. */
    private static final double MAX_GLIDE_STEPS = 4.5;

    /**
     * A Gaussian is removed if that changes the pictures by less than this share of one step. The share is small
     * because the errors of removed neighbours add up, where those of rounding cancel.
     */
    private static final double REMOVAL_STEPS = 0.3;

    private static final int MIN_VIEWS_FOR_REMOVAL = 4;
    /** Above this logit the sigmoid's slope is too small to tell anything. */
    private static final double MAX_REMOVED_LOGIT = 8;

    private static final double MAX_PATH_ERROR_STEPS = 2;
    private static final int MAX_REFINEMENTS = 16;
    /** The times at which a rounded path is checked, in temporal scales from the central time. */
    private static final double[] CHECKED_PHASES = {-2, -1.2, -0.5, 0.5, 1.2, 2};

    private static final List<Field> MOTION_FIELDS =
            List.of(Field.values()).subList(Field.OMEGA.ordinal(), Field.COUNT);

    private final Segment segment;
    private final Gaussians gaussians;
    private final Sensitivity sensitivity;
    private final Precision precision;
    private final FieldValues exact;
    private final Gaussians trial;
    private final Glide glide;

    /**
     * @param error the root mean square change of the pictures when any one value changes by its quantisation step
     * @param largestStepShare scales the largest steps, and is at most 1. Below 1, no Gaussian is removed.
     */
    record Precision(double error, double largestStepShare) {}

    Quantiser(Segment segment, Sensitivity sensitivity, Precision precision) {
        this.segment = segment;
        this.gaussians = segment.gaussians();
        this.sensitivity = sensitivity;
        this.precision = precision;
        exact = new FieldValues(gaussians.layout());
        trial = new Gaussians(gaussians.layout(), 1);
        glide = new Glide(segment);
    }

    /** False for a Gaussian whose removal costs less than its bits are worth. */
    boolean keeps(int index) {
        double logit = gaussians.get(index, Group.OPACITY, 0);
        if (sensitivity.viewsDrawn()[index] < MIN_VIEWS_FOR_REMOVAL
                || logit > MAX_REMOVED_LOGIT
                || precision.largestStepShare() < 1) {
            return true;
        }
        // A picture is linear in a Gaussian's opacity, and removal is a change of 1 / (1 - opacity) in the logit.
        double removal = Math.sqrt(sensitivity.of(index, Group.OPACITY)) * (1 + Math.exp(logit));
        return !(removal < REMOVAL_STEPS * precision.error());
    }

    void round(int index, RoundedGaussian rounded) {
        exact.readFrom(gaussians, index);
        rounded.round(Field.COLOUR, exact, step(index, Group.SH_DC, 1, MAX_COLOUR_STEP), NEAREST);
        rounded.round(Field.HARMONICS, exact, step(index, Group.SH_REST, 1, MAX_COLOUR_STEP), FAVOUR_ZERO);
        rounded.round(Field.LOG_SCALE, exact, step(index, Group.LOG_SCALE, 1, MAX_LOG_STEP), NEAREST);
        rounded.round(Field.OPACITY, exact, step(index, Group.OPACITY, 1, MAX_OPACITY_STEP), NEAREST);

        // A unit of the Rodrigues parameters moves the quaternion by about 1.7 times its length.
        double quaternionLength = Math.hypot(
                gaussians.get(index, Group.ROTATION, 0),
                Vec3.at(gaussians.rows(), index * gaussians.stride() + Layout.ROTATION + 1)
                        .length());
        double rotationStep = step(index, Group.ROTATION, 1.7 * quaternionLength, MAX_ROTATION_STEP);
        rounded.round(Field.ROTATION, exact, rotationStep, NEAREST);

        double size = segment.size(index);
        double positionStep = step(index, Group.POSITION, 1, MAX_POSITION_STEP * size);
        if (segment.isStill(index)) {
            rounded.round(Field.POSITION, exact, positionStep, NEAREST);
            // These are not stored. They are set for the trial renders.
            rounded.values().of(Field.TIME)[0] = 0;
            rounded.values().of(Field.LOG_DURATION)[0] = Gaussians.STILL_LOG_DURATION;
            MOTION_FIELDS.forEach(rounded::clear);
        } else if (!roundAsGlide(index, rounded, positionStep, rotationStep)) {
            rounded.round(Field.POSITION, exact, positionStep, NEAREST);
            roundAsScrew(index, rounded, positionStep);
        }
    }

    /** False if the Gaussian turns too much, or its path is too far from a glide's. */
    private boolean roundAsGlide(int index, RoundedGaussian rounded, double positionStep, double rotationStep) {
        Trajectory path = new Trajectory(gaussians, index);
        // The position follows the rounded time, so a shift in time changes only the fading, as one of duration does.
        double durationStep = step(index, Group.LOG_DURATION, 1, MAX_LOG_STEP);
        rounded.round(Field.TIME, exact, durationStep * Math.min(path.duration(), furthest(path)), NEAREST);
        rounded.round(Field.LOG_DURATION, exact, durationStep, NEAREST);
        Glide.Miss miss = glide.round(path, positionStep, rounded);
        // A unit of the Rodrigues parameters turns by about 3.4 radians.
        return Math.hypot(miss.distance() / positionStep, miss.angle() / (3.4 * rotationStep)) <= MAX_GLIDE_STEPS;
    }

    /** The seconds from the central time to the further end of the segment. */
    private double furthest(Trajectory path) {
        return Math.max(Math.abs(segment.start() - path.centralTime()), Math.abs(segment.end() - path.centralTime()));
    }

    /** {@code gain} is the change in the group's values for each unit of the field's. */
    private double step(int index, Group group, double gain, double largest) {
        double step = precision.error() / (gain * Math.sqrt(sensitivity.of(index, group)));
        double limit = largest * precision.largestStepShare();
        return step < limit ? step : limit;
    }

    /**
     * Starts from steps that each move the path by about the position's step, and halves them until the path is in
     * fact kept. The estimate alone would not do: under Eq. 9 the direction of a tiny omega steers the whole path.
     */
    private void roundAsScrew(int index, RoundedGaussian rounded, double positionStep) {
        Trajectory path = new Trajectory(gaussians, index);
        double duration = path.duration();
        double furthest = furthest(path);
        // The typical |t - central time| at which the Gaussian is seen, and the typical |2 tau - 1| there.
        double span = Math.min(duration, furthest);
        double u = 0.6 * span / duration;

        Layout layout = gaussians.layout();
        double omega = exact.vector(Field.OMEGA).length()
                + u * exact.vector(Field.OMEGA_SLOPE).length();
        double nu = exact.vector(Field.NU).length();
        double arm = exact.vector(layout.has(Group.ANCHOR) ? Field.ANCHOR : Field.POSITION)
                .length();
        boolean gauged = layout.gaugeFixed() && layout.has(Group.ANCHOR) && omega > 0;
        // An error in omega acts on the Gaussian's own extent, on its arm, and under Eq. 9 on nu's direction.
        double lever = 2 * segment.size(index) + arm + (gauged ? nu / omega : 0);

        double timeStep = step(
                index,
                Group.TIME,
                1,
                Math.min(MAX_LOG_STEP * span, MAX_POSITION_STEP * segment.size(index) / (nu + omega * arm)));
        double durationStep = step(index, Group.LOG_DURATION, 1, MAX_LOG_STEP);
        for (int refinement = 0; refinement <= MAX_REFINEMENTS; refinement++) {
            double fineness = Math.scalb(1.0, -refinement);
            double nuStep = fineness * positionStep / span;
            double omegaStep = nuStep / lever;
            rounded.round(Field.TIME, exact, fineness * timeStep, NEAREST);
            rounded.round(Field.LOG_DURATION, exact, fineness * durationStep, NEAREST);
            rounded.round(Field.OMEGA, exact, omegaStep, NEAREST);
            rounded.round(Field.OMEGA_SLOPE, exact, omegaStep / u, FAVOUR_ZERO);
            rounded.round(Field.OMEGA_BEND, exact, omegaStep / (u * u), FAVOUR_ZERO);
            rounded.round(Field.NU, exact, nuStep, NEAREST);
            rounded.round(Field.NU_SLOPE, exact, nuStep / u, FAVOUR_ZERO);
            rounded.round(Field.NU_BEND, exact, nuStep / (u * u), FAVOUR_ZERO);
            rounded.round(Field.ANCHOR, exact, nuStep * span / Math.min(2, Math.max(0.01, omega * span)), NEAREST);
            rounded.values().writeTo(trial, 0);
            if (pathError(path, new Trajectory(trial, 0), furthest) <= MAX_PATH_ERROR_STEPS * positionStep) {
                return;
            }
        }
    }

    /** The root mean square of the distance between two paths, weighted by Eq. 1, without that of the positions. */
    private double pathError(Trajectory path, Trajectory rounded, double furthest) {
        Vec3 offset = trial.vector(0, Group.POSITION).minus(exact.vector(Field.POSITION));
        double sum = 0;
        double weights = 0;
        for (double phase : CHECKED_PHASES) {
            double time = segment.clamp(path.centralTime() + phase * Math.min(path.duration(), furthest / 2));
            Vec3 error = rounded.mean(time).minus(path.mean(time)).minus(offset);
            double weight = path.opacity(time);
            sum += weight * error.dot(error);
            weights += weight;
        }
        return Math.sqrt(sum / weights);
    }
}
