/**
 * Writes scores as tables and as a page.
 *
 * <p>Start at {@link Results}. Uses eval, lpips and the layers below results.
 */
package trigs.report;
