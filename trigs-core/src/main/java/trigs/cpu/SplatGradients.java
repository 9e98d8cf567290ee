package trigs.cpu;

/**
 * What the blend's backward pass found for a batch of splats. With g the loss's gradient by log alpha at a pixel, and
 * (dx, dy) that pixel's offset from the centre, these are sums over pixels.
 */
final class SplatGradients {
    static final int SUMS = 9;

    /** Of g, which is the gradient by log opacity. */
    final float[] total = new float[Columns.WIDTH];

    // Of g dx, g dy, g dx dx, g dx dy and g dy dy.
    final float[] x = new float[Columns.WIDTH];
    final float[] y = new float[Columns.WIDTH];
    final float[] xx = new float[Columns.WIDTH];
    final float[] xy = new float[Columns.WIDTH];
    final float[] yy = new float[Columns.WIDTH];

    final Triple byColour = Batch.newTriple();
}
