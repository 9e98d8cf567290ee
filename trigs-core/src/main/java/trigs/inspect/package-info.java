/**
 * What a user wants to know of a capture or a run, as figures and as a picture.
 *
 * <p>Start at {@link Inspection}. May use every layer of core.
 */
package trigs.inspect;
