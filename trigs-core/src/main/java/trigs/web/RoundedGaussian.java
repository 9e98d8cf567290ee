package trigs.web;

import java.util.Arrays;
import trigs.model.Layout;

/**
 * A Gaussian whose fields are whole multiples of their own steps, each a power of two.
 *
 * @param exponents of each field's step
 */
record RoundedGaussian(FieldValues values, int[] exponents) {
    /** No value is more steps than this from zero, so a float holds it exactly. */
    static final int MAX_STEPS = 1 << 24;

    /** Values that are mostly near zero are rounded up only from this share of a step, since zeros cost least. */
    static final double FAVOUR_ZERO = 0.65;

    static final double NEAREST = 0.5;

    private static final int MAX_EXPONENT = 120;

    RoundedGaussian(Layout layout) {
        this(new FieldValues(layout), new int[Field.COUNT]);
    }

    int exponent(Field field) {
        return exponents[field.ordinal()];
    }

    /** A field of zeros is exact at any step, so its exponent means nothing. */
    boolean isZero(Field field) {
        return Arrays.stream(values.of(field)).allMatch(value -> value == 0);
    }

    void clear(Field field) {
        Arrays.fill(values.of(field), 0);
    }

    /**
     * Sets a field to the exact values, rounded to the power of two that is nearest to {@code step}.
     *
     * @param roundUpFrom the share of a step from which a magnitude is rounded up: 0.5, or more to favour zeros
     */
    void round(Field field, FieldValues exact, double step, double roundUpFrom) {
        double[] from = exact.of(field);
        int exponent = Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, Math.getExponent(step * Math.sqrt(2))));
        for (double value : from) {
            exponent = Math.max(exponent, Math.getExponent(value / MAX_STEPS) + 1);
        }
        exponents[field.ordinal()] = exponent;
        double power = Math.scalb(1.0, exponent);
        for (int i = 0; i < from.length; i++) {
            values.of(field)[i] =
                    Math.copySign(power * Math.floor(Math.abs(from[i]) / power + 1 - roundUpFrom), from[i]);
        }
    }
}
