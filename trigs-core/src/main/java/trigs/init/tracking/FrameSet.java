package trigs.init.tracking;

import trigs.init.views.ImagePyramid;

/**
 * A frame of each tracked view, taken at about the same time before or after a keyframe. The arrays list the tracked
 * views alone, in rising order.
 *
 * @param views the tracked views, as bits
 * @param elapsed the time since each view's frame at the keyframe, in the rig's frames. The views differ where a camera
 *     has another rate or has dropped frames.
 */
record FrameSet(long views, double[] elapsed, ImagePyramid[] images) {
    /** A tracked view's place in the arrays. */
    int indexOf(int view) {
        return Long.bitCount(views & ((1L << view) - 1));
    }
}
