/**
 * Trains a scene into a run folder: saves, resumes and stops safely.
 *
 * <p>Start at {@link TrainingRun}. Uses checkpoint and the layers below it, but no device.
 */
package trigs.run;
