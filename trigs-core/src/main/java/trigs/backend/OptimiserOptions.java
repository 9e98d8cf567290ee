package trigs.backend;

/**
 * The departures from the paper that lie inside a back end's stages.
 *
 * @param sparseAdam whether a step regularises and updates only the Gaussians that it draws, each with its own count
 *     for Adam's bias correction. Otherwise it updates every sound Gaussian, and a clone keeps the run's count.
 * @param liveColourAffinity lambda_c of Eq. 13. Above zero, each step multiplies the graph's weights by K_ij of the
 *     current colours, and the colours receive its gradient. At zero the graph's weights are used as they are.
 * @param speedCue whether relocation's motion cue uses the speed of the Gaussian's centre in place of |nu|
 * @param scaleTimeCue whether relocation's time cue is multiplied by the duration
 * @param heldRows how many of the first Gaussians are drawn but never updated, recycled or cloned. They must be still.
 * @param beta1 the share of Adam's first moment that an update keeps; at most {@link Optimiser#BETA2}
 * @param beta2 the same for the second moment
 */
public record OptimiserOptions(
        boolean sparseAdam,
        float liveColourAffinity,
        boolean speedCue,
        boolean scaleTimeCue,
        int heldRows,
        float beta1,
        float beta2) {
    public static final OptimiserOptions DEFAULT = new OptimiserOptions(true, 0, true, true);

    public OptimiserOptions(boolean sparseAdam, float liveColourAffinity, boolean speedCue, boolean scaleTimeCue) {
        this(sparseAdam, liveColourAffinity, speedCue, scaleTimeCue, 0, Optimiser.BETA1, Optimiser.BETA2);
    }

    public OptimiserOptions withHeldRows(int rows) {
        return new OptimiserOptions(sparseAdam, liveColourAffinity, speedCue, scaleTimeCue, rows, beta1, beta2);
    }

    public OptimiserOptions withBetas(float ofMean, float ofSquare) {
        return new OptimiserOptions(sparseAdam, liveColourAffinity, speedCue, scaleTimeCue, heldRows, ofMean, ofSquare);
    }
}
