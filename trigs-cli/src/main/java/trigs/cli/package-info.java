/**
 * The commands, their flags and their terminal output. Maths and policy belong in core.
 *
 * <p>Start at {@link Main}. May use every package but the internal ones.
 */
package trigs.cli;
