/**
 * The server and the page of {@code trigs view}.
 *
 * <p>Start at {@link ViewerServer}. Uses render and the layers below it.
 */
package trigs.viewer;
