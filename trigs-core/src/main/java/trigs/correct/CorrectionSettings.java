package trigs.correct;

/**
 * Which corrections a training makes.
 *
 * @param intrinsics the focal length and the principal point
 * @param weights whether a camera that does not agree with the others counts for less
 */
public record CorrectionSettings(boolean pose, boolean intrinsics, boolean time, boolean exposure, boolean weights) {
    boolean any() {
        return pose || intrinsics || time || exposure || weights;
    }
}
