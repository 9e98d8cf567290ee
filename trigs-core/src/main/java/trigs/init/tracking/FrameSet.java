package trigs.init.tracking;

import trigs.init.views.ImagePyramid;

/**
 * A frame of every view, taken at about the same time before or after a keyframe.
 *
 * @param elapsed [view]: the time since the view's frame at the keyframe, in the rig's frames. The views differ where a
 *     camera has another rate or has dropped frames.
 * @param images [view]
 */
record FrameSet(double[] elapsed, ImagePyramid[] images) {}
