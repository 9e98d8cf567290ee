package trigs.backend;

/**
 * A step's loss terms, without their weights, as they were before the update.
 *
 * @param ssim the similarity itself, not 1 - SSIM
 * @param drawn how many Gaussians the step drew and updated
 * @param responseGradient the weighted loss's gradient by the camera's gain and offset
 */
public record StepResult(
        double l1,
        double ssim,
        double opacity,
        double motion,
        double rigid,
        int drawn,
        ColourResponse responseGradient) {
    /** Eq. 11. */
    public double loss(LossWeights weights) {
        return weights.l1() * l1
                + weights.ssim() * (1 - ssim)
                + weights.opacity() * opacity
                + weights.motion() * motion
                + weights.rigid() * rigid;
    }
}
