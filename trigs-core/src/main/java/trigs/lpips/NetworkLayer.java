package trigs.lpips;

/** A step of the network. Rows flow through in bands, top first, so no feature map is ever in memory whole. */
interface NetworkLayer {
    /** Takes the first {@code rows} of {@code band}, which start at row {@code top} of the whole feature map. */
    void accept(Band band, int top, int rows);
}
