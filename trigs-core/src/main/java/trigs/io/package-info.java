/**
 * Files that are not particular to a capture (text, YAML, PLY, NumPy), the limits on all input, the
 * errors that users see, and progress.
 *
 * <p>Start at {@link InputException} and {@link Reporter}. Uses no other package.
 */
package trigs.io;
