package trigs.cuda;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Step;
import trigs.backend.StepResult;
import trigs.backend.ViewGradient;
import trigs.math.Vec3;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * Takes one step with two fresh optimisers of the same Gaussians, and measures how far the second is from the first in
 * all that a step gives. Each error is the length of the difference over the length of the first one's result.
 */
final class StepCheck {
    /** A splat on the edge of a threshold may fall either way, so the tolerances are far above float32's rounding. */
    enum Part {
        PICTURE("the picture", 1e-3),
        LOSS("the loss", 1e-3),
        GRADIENTS("the gradients", 2e-2),
        TALLIES("the tallies", 2e-2),
        UPDATE("the updated parameters", 4e-2),
        // These are sums of terms of both signs, which keep less precision.
        VIEW_GRADIENT("the gradient by the view", 5e-2),
        RESPONSE_GRADIENT("the gradient by the camera's colours", 5e-2);

        final String label;
        final double tolerance;

        Part(String label, double tolerance) {
            this.label = label;
            this.tolerance = tolerance;
        }
    }

    private final Map<Part, Double> errors = new LinkedHashMap<>();

    StepCheck(Optimiser expected, Optimiser actual, Step step) {
        float[] before = expected.gaussians().rows().clone();
        // The loss of a focused step checks the part of the picture that it draws.
        if (step.focus() == null) {
            note(
                    Part.PICTURE,
                    distance(
                            expected.render(step.view()).rgb(),
                            actual.render(step.view()).rgb(),
                            i -> true));
        }
        if (actual instanceof CudaOptimiser gpu) {
            gpu.forward.provokeOverflow();
        }
        compare(expected.step(step), actual.step(step));
        compare(expected.state(), actual.state(), before);
        compare(expected.viewGradient(), actual.viewGradient());
    }

    /** The worst of the part's groups of values. */
    double error(Part part) {
        return errors.getOrDefault(part, 0.0);
    }

    /** The parts that are beyond their tolerances, with their errors; empty if there are none. */
    String faults() {
        return String.join(
                ", ",
                Arrays.stream(Part.values())
                        .filter(part -> !(error(part) <= part.tolerance))
                        .map(part -> String.format(Locale.ROOT, "%.1e in %s", error(part), part.label))
                        .toList());
    }

    private void compare(StepResult expected, StepResult actual) {
        note(Part.LOSS, expected, actual, terms -> new double[] {terms.l1(), 1 - terms.ssim()});
        note(Part.LOSS, expected, actual, terms -> new double[] {terms.opacity(), terms.motion(), terms.rigid()});
        note(Part.TALLIES, expected, actual, terms -> new double[] {terms.drawn()});
        note(
                Part.RESPONSE_GRADIENT,
                expected,
                actual,
                terms -> of(terms.responseGradient().gain()));
        note(
                Part.RESPONSE_GRADIENT,
                expected,
                actual,
                terms -> of(terms.responseGradient().offset()));
    }

    private void compare(ViewGradient expected, ViewGradient actual) {
        note(Part.VIEW_GRADIENT, expected, actual, by -> of(by.turn()));
        note(Part.VIEW_GRADIENT, expected, actual, by -> of(by.centre()));
        note(Part.VIEW_GRADIENT, expected, actual, by -> new double[] {by.cx(), by.cy()});
        // A lone sum may cancel to almost nothing, so these two of like size are measured together.
        note(Part.VIEW_GRADIENT, expected, actual, by -> new double[] {by.logFocal(), by.time()});
    }

    /** After one step Adam's first moment is a multiple of the gradient, and its second moment of the square. */
    private void compare(OptimiserState expected, OptimiserState actual, float[] before) {
        float[] expectedChanges = weightedChanges(expected, before, expected.firstMoments());
        float[] actualChanges = weightedChanges(actual, before, expected.firstMoments());
        Layout layout = expected.gaussians().layout();
        int stride = layout.stride();
        for (Group group : layout.groups()) {
            int first = layout.offset(group);
            int end = first + layout.width(group);
            IntPredicate inGroup = i -> i % stride >= first && i % stride < end;
            note(Part.GRADIENTS, distance(expected.firstMoments(), actual.firstMoments(), inGroup));
            note(Part.UPDATE, distance(expected.secondMoments(), actual.secondMoments(), inGroup));
            note(Part.UPDATE, distance(expectedChanges, actualChanges, inGroup));
        }
        for (int tally = 0; tally < OptimiserState.TALLIES; tally++) {
            int chosen = tally;
            note(
                    Part.TALLIES,
                    distance(expected.tallies(), actual.tallies(), i -> i % OptimiserState.TALLIES == chosen));
        }
    }

    /**
     * Adam's first update is the whole rate however small the gradient, whose sign rounding may flip. Weighted by the
     * gradients' sizes, such flips count at most twice as much as the gradients' own error.
     */
    private static float[] weightedChanges(OptimiserState after, float[] before, float[] gradients) {
        float[] changes = after.gaussians().rows().clone();
        for (int i = 0; i < changes.length; i++) {
            changes[i] = (changes[i] - before[i]) * Math.abs(gradients[i]);
        }
        return changes;
    }

    private static double[] of(Vec3 vector) {
        return new double[] {vector.x(), vector.y(), vector.z()};
    }

    private <T> void note(Part part, T expected, T actual, Function<T, double[]> values) {
        note(part, distance(narrowed(values.apply(expected)), narrowed(values.apply(actual)), i -> true));
    }

    private static float[] narrowed(double[] values) {
        float[] floats = new float[values.length];
        for (int i = 0; i < floats.length; i++) {
            floats[i] = (float) values[i];
        }
        return floats;
    }

    /** A NaN is kept, and is beyond every tolerance. */
    private void note(Part part, double error) {
        errors.merge(part, error, Math::max);
    }

    static double distance(float[] expected, float[] actual, IntPredicate counted) {
        double error = 0;
        double size = 0;
        for (int i = 0; i < expected.length; i++) {
            if (counted.test(i)) {
                double difference = expected[i] - actual[i];
                error += difference * difference;
                size += (double) expected[i] * expected[i];
            }
        }
        return error == 0 ? 0 : Math.sqrt(error / size);
    }
}
