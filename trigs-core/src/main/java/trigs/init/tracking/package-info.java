/**
 * Finds the rigid motion of the moving surfaces at each keyframe.
 *
 * <p>Start at {@link Keyframes}. Uses init.stereo, init.points and init.views. Internal to init.
 */
package trigs.init.tracking;
