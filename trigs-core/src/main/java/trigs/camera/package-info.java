/**
 * Pinhole cameras, their poses, and the rig that they make.
 *
 * <p>Start at {@link Rig}. Uses math.
 */
package trigs.camera;
