/**
 * Expands a plan into training runs, and starts them on this machine or through Slurm, as it does a take's parts.
 *
 * <p>Start at {@link SweepPlan} or {@link TakeTraining}. Uses config, run and the base packages.
 */
package trigs.sweep;
