package trigs.web;

import java.util.List;
import java.util.function.ToIntFunction;
import trigs.math.Median;
import trigs.model.Layout;

/** Codes the rounded Gaussians of one chunk, as docs/web-format.md specifies. */
final class ChunkEncoder {
    /** A value's context is its step, in this many octaves around the chunk's usual one. */
    private static final int STEP_CLASSES = 16;

    // Each field's contexts: the exponent, then for each class of step the flag and three components.
    private static final int CONTEXTS_OF_FIELD = 1 + 4 * STEP_CLASSES;
    private static final int HEADER_CONTEXT = Field.COUNT * CONTEXTS_OF_FIELD;

    private final RangeEncoder encoder = new RangeEncoder(HEADER_CONTEXT + 1);
    private final List<Field> fields;
    private final int[] usualExponents = new int[Field.COUNT];
    private final FieldValues predictions;

    private ChunkEncoder(Layout layout, boolean still) {
        fields = Field.of(layout, still);
        predictions = new FieldValues(layout);
    }

    static byte[] encode(Layout layout, boolean still, List<RoundedGaussian> gaussians) {
        ChunkEncoder chunk = new ChunkEncoder(layout, still);
        chunk.writeHeader(gaussians);
        gaussians.forEach(chunk::write);
        return chunk.encoder.toBytes();
    }

    /** A Gaussian that matters more has finer steps in all its fields, so their exponents follow the colour's. */
    private void writeHeader(List<RoundedGaussian> gaussians) {
        int colour = median(gaussians, gaussian -> gaussian.exponent(Field.COLOUR));
        for (Field field : fields) {
            List<RoundedGaussian> using = gaussians.stream()
                    .filter(gaussian -> !gaussian.isZero(field))
                    .toList();
            usualExponents[field.ordinal()] =
                    colour + median(using, gaussian -> gaussian.exponent(field) - gaussian.exponent(Field.COLOUR));
            encoder.integer(HEADER_CONTEXT, usualExponents[field.ordinal()]);
        }
    }

    private void write(RoundedGaussian gaussian) {
        int colourOffset = gaussian.exponent(Field.COLOUR) - usualExponents[Field.COLOUR.ordinal()];
        for (Field field : fields) {
            int context = field.ordinal() * CONTEXTS_OF_FIELD;
            int usual = usualExponents[field.ordinal()];
            int exponent = field != Field.COLOUR && gaussian.isZero(field)
                    ? exponentOfZeros(field, usual + colourOffset)
                    : gaussian.exponent(field);
            int offset = exponent - usual;
            encoder.integer(context, field == Field.COLOUR ? offset : offset - colourOffset);

            int stepClass = Math.max(0, Math.min(STEP_CLASSES - 1, offset + STEP_CLASSES / 2));
            writeValues(gaussian, field, Math.scalb(1.0, exponent), context + 1 + 4 * stepClass);
        }
    }

    /** The least exponent from {@code cheapest} on at which the prediction rounds to zero too. */
    private int exponentOfZeros(Field field, int cheapest) {
        int exponent = cheapest;
        for (double predicted : predictions.of(field)) {
            exponent = Math.max(exponent, Math.getExponent(predicted) + 2);
        }
        return exponent;
    }

    private void writeValues(RoundedGaussian gaussian, Field field, double step, int context) {
        double[] values = gaussian.values().of(field);
        double[] predicted = predictions.of(field);
        int[] residuals = new int[values.length];
        boolean differs = false;
        for (int i = 0; i < values.length; i++) {
            double steps = Math.floor(predicted[i] / step + 0.5);
            residuals[i] = (int) (values[i] / step - (Math.abs(steps) <= RoundedGaussian.MAX_STEPS ? steps : 0));
            differs |= residuals[i] != 0;
            predicted[i] += (values[i] - predicted[i]) * field.predictionRate();
        }
        encoder.flag(context, differs);
        for (int i = 0; differs && i < values.length; i++) {
            encoder.integer(context + 1 + i % 3, residuals[i]);
        }
    }

    private static int median(List<RoundedGaussian> gaussians, ToIntFunction<RoundedGaussian> value) {
        return (int) Median.upper(gaussians.stream().mapToInt(value).asDoubleStream(), 0);
    }
}
