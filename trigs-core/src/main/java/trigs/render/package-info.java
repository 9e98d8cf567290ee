/**
 * Chooses cameras and times, and makes finished pictures and videos of a model.
 *
 * <p>Start at {@link Showing}, which opens a scene, {@link ShotPlanner} and {@link Painter}.
 * Uses checkpoint and the layers below it.
 */
package trigs.render;
