package trigs.features;

/** One scene point as two cameras seem to see it. */
public record Match(Keypoint first, Keypoint second) {
    /**
     * Where a camera sees a feature. Equal keypoints of one camera are the same scene point.
     *
     * @param instant the number of the pooled frame in which it was seen moving, or {@link #STILL}
     * @param size the blob's sigma in pixels
     */
    public record Keypoint(double x, double y, int instant, double size) {
        public static final int STILL = -1;
    }
}
