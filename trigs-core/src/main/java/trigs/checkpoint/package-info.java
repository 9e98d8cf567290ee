/**
 * Models on disk: checkpoints, run folders, the compact file and PLY.
 *
 * <p>Start at {@link TrainedScene}, which is what commands open, and {@link RunFolder}. Uses train and the layers below it, but no device.
 */
package trigs.checkpoint;
