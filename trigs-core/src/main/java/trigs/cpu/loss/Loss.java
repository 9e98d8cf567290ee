package trigs.cpu.loss;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.backend.ColourResponse;
import trigs.backend.Focus;
import trigs.backend.Step;
import trigs.image.Image;
import trigs.image.Vignetting;
import trigs.math.Vec3;
import trigs.math.Workers;

/** L_img and L_ssim of Eq. 11 and their gradient, shared out by channel and band. */
@Internal
public final class Loss {
    /** A band also works through 20 rows of its neighbours, so thinner ones would mostly repeat work. */
    private static final int MIN_BAND_ROWS = 24;

    private final Workers workers;
    private final LossBand[] bandOfWorker;

    /** [channel x bands + band][sum]. */
    private final double[][] sums;

    private int bands;
    private double values;

    public Loss(Workers workers) {
        this.workers = workers;
        bandOfWorker = new LossBand[workers.count()];
        Arrays.setAll(bandOfWorker, worker -> new LossBand(0));
        sums = new double[3 * workers.count()][LossBand.SUMS];
    }

    public void run(Step step, Image rendered, Image gradient) {
        run(step, rendered, null, gradient);
    }

    /** The same, for the render as it is after the vignetting. The gradient is by the render before it. */
    public void run(Step step, Image rendered, @Nullable Vignetting vignetting, Image gradient) {
        Focus focus = step.focus();
        int top = focus == null ? 0 : Math.max(0, (firstRow(focus, 0, 1) - 1) * Focus.CELL);
        int bottom = focus == null
                ? rendered.height()
                : Math.min(rendered.height(), (firstRow(focus, focus.rows() - 1, -1) + 2) * Focus.CELL);
        int height = Math.max(0, bottom - top);

        bands = Math.max(1, Math.min(workers.count(), height / MIN_BAND_ROWS));
        values = 3.0 * rendered.pixels();
        workers.forEach(3 * bands, (task, worker) -> {
            if (bandOfWorker[worker].width != rendered.width()) {
                bandOfWorker[worker] = new LossBand(rendered.width());
            }
            bandOfWorker[worker].vignetting = vignetting;
            int band = task % bands;
            bandOfWorker[worker].run(
                    step,
                    rendered,
                    task / bands,
                    top + band * height / bands,
                    top + (band + 1) * height / bands,
                    gradient,
                    sums[task]);
        });
    }

    /** The first row with a cell in focus, from one row on in one direction. It lies beyond the rows if none has. */
    private static int firstRow(Focus focus, int from, int direction) {
        int row = from;
        for (; row >= 0 && row < focus.rows(); row += direction) {
            for (int column = 0; column < focus.columns(); column++) {
                if (focus.has(column, row)) {
                    return row;
                }
            }
        }
        return row;
    }

    /** Of {@link LossBand#L1} or {@link LossBand#DISSIMILARITY}. */
    public double mean(int sum) {
        return (total(sum, 0) + total(sum, 1) + total(sum, 2)) / values;
    }

    public ColourResponse responseGradient() {
        return new ColourResponse(byChannel(LossBand.BY_GAIN), byChannel(LossBand.BY_OFFSET));
    }

    private Vec3 byChannel(int sum) {
        return new Vec3(total(sum, 0), total(sum, 1), total(sum, 2));
    }

    private double total(int sum, int channel) {
        double total = 0;
        for (int band = 0; band < bands; band++) {
            total += sums[channel * bands + band][sum];
        }
        return total;
    }
}
