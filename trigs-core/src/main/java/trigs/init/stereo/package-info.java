/**
 * Multi-view PatchMatch stereo, of the still scene and of what moves.
 *
 * <p>Start at {@link StillStereo} and {@link MovingStereo}. Uses init.points and init.views. Internal to init.
 */
package trigs.init.stereo;
