/**
 * The CUDA back end: launches the kernels of kernels/ through JCuda.
 *
 * <p>Start at {@link CudaBackend}. Uses backend, cpu (for its self-check), and the model and base layers.
 */
package trigs.cuda;
