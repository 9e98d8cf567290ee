/**
 * Writes a model in other programs' formats.
 *
 * <p>Start at {@link Moment}, {@link Spz} and {@link Tracks}. Uses the layers below results.
 */
package trigs.export;
