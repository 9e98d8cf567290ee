package trigs.train;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import trigs.backend.Focus;
import trigs.camera.Feed;
import trigs.image.Picture;
import trigs.image.PixelMedian;
import trigs.math.Workers;
import trigs.model.Gaussians;

/**
 * The still scene that the segments of a take share.
 *
 * @param gaussians all still, and counted from the capture's origin
 * @param medians gives the {@link #median} of each training feed, which the Gaussians were trained on
 */
public record SharedScene(Gaussians gaussians, Function<Feed, Picture> medians) {
    /** In levels of 255. A smaller change is a soft shadow or noise, and spoils a median little. */
    static final float MOTION_THRESHOLD = 13;

    /** Stands in for a pixel that is not valid, and sorts after every level. */
    private static final int MASKED = 256;

    /** A feed's median over the take. A pixel is not valid where motion is so frequent that the median may show it. */
    public static Picture median(Feed feed, IntFunction<Picture> frames, Workers workers) {
        List<Picture> samples =
                PixelMedian.sampledFrames(feed.frames()).mapToObj(frames).toList();
        MovingCells cells = new MovingCells(samples.stream().map(BlockMeans::of).toList(), MOTION_THRESHOLD);
        Focus unstable = cells.medians.cellsAround(cells.unstable);
        int width = samples.get(0).width();
        int height = samples.get(0).height();
        byte[] rgb = new byte[3 * width * height];
        byte[] valid = new byte[width * height];
        int[][][] scratch = new int[workers.count()][samples.size()][width];
        workers.forEach(height, (y, worker) -> {
            int[][] rows = scratch[worker];
            int from = y * width;
            int[] counts = new int[width];
            for (Picture sample : samples) {
                Arrays.setAll(counts, x -> counts[x] + (sample.isValid(from + x) ? 1 : 0));
            }
            for (int at = from; at < rgb.length; at += valid.length) {
                for (int i = 0; i < rows.length; i++) {
                    Picture sample = samples.get(i);
                    for (int x = 0; x < width; x++) {
                        rows[i][x] = sample.isValid(from + x) ? sample.rgb()[at + x] & 0xff : MASKED;
                    }
                }
                PixelMedian.sort(rows);
                for (int x = 0; x < width; x++) {
                    rgb[at + x] = (byte) (counts[x] == 0 ? 0 : rows[counts[x] / 2][x]);
                }
            }
            for (int x = 0; x < width; x++) {
                valid[from + x] =
                        (byte) (2 * counts[x] > rows.length && !unstable.has(x / Focus.CELL, y / Focus.CELL) ? 1 : 0);
            }
        });
        return new Picture(width, height, rgb, valid);
    }
}
