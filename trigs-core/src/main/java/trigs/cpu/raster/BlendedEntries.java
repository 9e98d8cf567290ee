package trigs.cpu.raster;

import trigs.api.Internal;

/** What the forward pass blended in each tile, front to back, for the backward pass to replay. */
@Internal
public final class BlendedEntries {
    /** For each tile: its list starts where its bin does and ends here. */
    public int[] end = new int[0];

    public long[] entry = new long[0];
    public long[] blocks = new long[0];

    public void reserve(Bins bins) {
        if (end.length < bins.start.length) {
            end = new int[bins.start.length];
        }
        if (entry.length < bins.entries.length) {
            entry = new long[bins.entries.length];
            blocks = new long[bins.entries.length];
        }
    }
}
