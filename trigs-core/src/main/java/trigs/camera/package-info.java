/**
 * Pinhole cameras, their poses, the rig that they make, and the directions that it covers.
 *
 * <p>Start at {@link Rig}. Uses math.
 */
package trigs.camera;
