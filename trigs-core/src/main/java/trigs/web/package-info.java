/**
 * Writes a model in the streaming format that docs/web-format.md specifies, for a player in a browser.
 *
 * <p>The way in is {@link trigs.web.StreamWriter}. It measures how much each value matters ({@code Sensitivity}),
 * rounds it accordingly ({@code Quantiser}), groups the Gaussians by time ({@code Chunk}) and codes each group
 * ({@code ChunkEncoder}). It may use render, checkpoint, backend and the layers below them.
 */
package trigs.web;
