/**
 * Vector arithmetic on columns of floats, so that the stages can be written as formulas.
 *
 * <p>Start at {@link Columns}. Uses math. Internal to the CPU back end.
 */
package trigs.cpu.simd;
