/**
 * The stages that change the parameters: the regularisers, Adam and relocation.
 *
 * <p>Start at {@link Regularise}, {@link Adam} and {@link Relocate}. Uses cpu.raster and cpu.geometry. Internal to the
 * CPU back end.
 */
package trigs.cpu.optimise;
