/**
 * The CPU back end. This package runs the stages in order, and its sub-packages hold them.
 *
 * <p>Start at {@link CpuBackend}. Uses backend, and the model and base layers.
 */
package trigs.cpu;
