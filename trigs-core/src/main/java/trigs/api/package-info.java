/**
 * Tells the types that other programs may use from those that they may not.
 *
 * <p>Start at {@link Internal}, which any package may use.
 */
package trigs.api;
