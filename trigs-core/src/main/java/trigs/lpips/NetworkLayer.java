package trigs.lpips;

/** A step of the network. Rows flow through in bands, top first, so no feature map is ever held whole. */
interface NetworkLayer {
    /** Takes the first {@code rows} of {@code band}, which are rows from {@code top} on of the whole map. */
    void accept(Band band, int top, int rows);
}
