/**
 * Corrects an imperfect rig: each training camera's pose, intrinsics, clock and colour. Large errors are measured
 * before seeding, and the rest are learned with the Gaussians.
 *
 * <p>Start at {@link RigCorrector}. Uses features, capture and backend, but no device.
 */
package trigs.correct;
