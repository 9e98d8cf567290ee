/**
 * Expands a plan into training runs, and starts them on this machine or through Slurm.
 *
 * <p>Start at {@link SweepPlan}. Uses config, run and the base packages.
 */
package trigs.sweep;
