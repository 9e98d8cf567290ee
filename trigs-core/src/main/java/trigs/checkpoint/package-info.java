/**
 * Models on disk: checkpoints, run folders, the compact file and PLY.
 *
 * <p>Start at {@link Models} and {@link RunFolder}. Uses train and the layers below it, but no device.
 */
package trigs.checkpoint;
