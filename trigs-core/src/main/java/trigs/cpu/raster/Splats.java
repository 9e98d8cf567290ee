package trigs.cpu.raster;

import trigs.api.Internal;
import trigs.cpu.geometry.Batch;
import trigs.cpu.geometry.Project;
import trigs.cpu.simd.Triple;
import trigs.cpu.simd.Triples;
import trigs.math.Vec3;

/** The drawn Gaussians of one view, as the records that binning and blending read. */
@Internal
public final class Splats {
    // The centre in pixels, and the alpha's exponent as a quadratic about it, in the units of Falloff.
    static final int X = 0;
    static final int Y = 1;
    static final int XX = 2;
    static final int XY = 3;
    static final int YY = 4;
    public static final int PEAK = 5;

    /** Three channels, less the background: a pixel is then the background plus the splats' weighted sum. */
    static final int COLOUR = 6;

    // At dy from the centre the splat spans SHEAR dy +- sqrt((HEIGHT_SQUARED - dy^2) ASPECT_SQUARED).
    static final int SHEAR = 9;
    static final int HEIGHT_SQUARED = 10;
    static final int ASPECT_SQUARED = 11;

    /** The dy of the splat's rightmost point. */
    static final int RIGHTMOST = 12;

    public static final int STRIDE = 13;

    public float[] values = new float[0];
    public int[] gaussian = new int[0];

    /** The depth's bits, which sort as the depth does. */
    int[] depthKey = new int[0];

    /** [splat][4]: the first and last column and row of the tiles under its bounding box. */
    short[] box = new short[0];

    /** A bit for each channel whose colour was clamped at zero. */
    byte[] clamped = new byte[0];

    public void reserve(int count) {
        if (gaussian.length < count) {
            int capacity = count + count / 4;
            values = new float[capacity * STRIDE];
            gaussian = new int[capacity];
            depthKey = new int[capacity];
            box = new short[4 * capacity];
            clamped = new byte[capacity];
        }
    }

    /** Appends those of a projected batch that reach the picture, and returns the new end. */
    public int append(
            int end,
            Batch batch,
            int[] gaussians,
            int first,
            Project project,
            Triple colour,
            Vec3 background,
            Tiles tiles) {
        Triples math = batch.math;
        // The squared distance, in standard deviations, at which alpha falls to 1/255.
        float[] cutoff = math.affine(2, project.logOpacity, 2 * Project.LOG_255);
        float[] halfWidth = math.sqrt(math.mul(cutoff, project.xx));
        float[] heightSquared = math.mul(cutoff, project.yy);
        float[] halfHeight = math.sqrt(heightSquared);
        float[] inverseYy = math.divide(1, project.yy);
        float[] shear = math.mul(project.xy, inverseYy);
        float[] aspectSquared = math.mul(project.determinant, math.mul(inverseYy, inverseYy));
        float[] rightmost = math.mul(math.mul(project.xy, halfWidth), math.divide(1, project.xx));
        float[] total = math.add(math.dot(colour, colour), math.add(project.determinant, aspectSquared));
        int splat = end;
        for (int lane = 0; lane < batch.count; lane++) {
            float x = project.centreX[lane];
            float y = project.centreY[lane];
            float left = x - halfWidth[lane];
            float right = x + halfWidth[lane];
            float top = y - halfHeight[lane];
            float bottom = y + halfHeight[lane];
            // Written so that a NaN fails: a negative cutoff gives one.
            if (!(project.depth[lane] > batch.layout.nearPlane()
                    && right > 0
                    && left < tiles.width()
                    && bottom > 0
                    && top < tiles.height()
                    && total[lane] < Float.MAX_VALUE)) {
                continue;
            }
            gaussian[splat] = gaussians[first + lane];
            depthKey[splat] = Float.floatToRawIntBits(project.depth[lane]);
            box[4 * splat] = tile(left + 0.49f, tiles.width(), Tiles.WIDTH);
            box[4 * splat + 1] = tile(right - 0.49f, tiles.width(), Tiles.WIDTH);
            box[4 * splat + 2] = tile(top + 0.49f, tiles.height(), Tiles.HEIGHT);
            box[4 * splat + 3] = tile(bottom - 0.49f, tiles.height(), Tiles.HEIGHT);
            int at = splat * STRIDE;
            values[at + X] = x;
            values[at + Y] = y;
            values[at + XX] = -0.5f * Falloff.SCALE * project.conicXx[lane];
            values[at + XY] = -Falloff.SCALE * project.conicXy[lane];
            values[at + YY] = -0.5f * Falloff.SCALE * project.conicYy[lane];
            values[at + PEAK] = 1 + Falloff.SCALE * project.logOpacity[lane];
            values[at + SHEAR] = shear[lane];
            // A little generous, so that rounding never drops a pixel.
            values[at + HEIGHT_SQUARED] = 1.001f * heightSquared[lane];
            values[at + ASPECT_SQUARED] = aspectSquared[lane];
            values[at + RIGHTMOST] = rightmost[lane];
            clamped[splat] = (byte) (setChannel(at, 0, colour.x()[lane], background.x())
                    | setChannel(at, 1, colour.y()[lane], background.y())
                    | setChannel(at, 2, colour.z()[lane], background.z()));
            splat++;
        }
        return splat;
    }

    private static short tile(float position, int pixels, int tileSize) {
        return (short) (Math.max(0, Math.min(pixels - 1, (int) position)) / tileSize);
    }

    /** Stores max(0, value) less the background, and returns the channel's bit if the value was negative. */
    private int setChannel(int at, int channel, float value, double background) {
        values[at + COLOUR + channel] = 0.5f * (value + Math.abs(value)) - (float) background;
        return Float.floatToRawIntBits(value) >>> 31 << channel;
    }
}
