/**
 * Seeded scenes, and the timing of a back end on them.
 *
 * <p>Start at {@link Timing}. May use every layer of core.
 */
package trigs.bench;
