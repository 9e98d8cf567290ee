/**
 * Pictures in memory, and their files.
 *
 * <p>Start at {@link Picture} and {@link PictureFiles}. Uses math and io.
 */
package trigs.image;
