package trigs.cpu.raster;

import trigs.api.Internal;

/** What the forward pass blended in each tile, front to back, for the backward pass to replay. */
@Internal
public final class BlendedEntries {
    /** For each tile: its list starts where its bin does and ends here. */
    public int[] end = new int[0];

    public int[] entry = new int[0];
    public long[] blocks = new long[0];

    public void reserve(Bins bins) {
        if (end.length < bins.start.length) {
            end = new int[bins.start.length];
        }
        if (entry.length < bins.keys.length) {
            entry = new int[bins.keys.length];
            blocks = new long[bins.keys.length];
        }
    }
}
