package trigs.train;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import trigs.backend.Focus;
import trigs.camera.Feed;
import trigs.image.Picture;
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

    /** A feed's median over the take. It is not valid where something moves so often that it may show in the median. */
    public static Picture median(Feed feed, IntFunction<Picture> frames, Workers workers) {
        List<Picture> samples = MovingCells.sampledFrames(feed).mapToObj(frames).toList();
        MovingCells cells = new MovingCells(samples.stream().map(BlockMeans::of).toList(), MOTION_THRESHOLD);
        Focus unstable = cells.medians.cellsAround(cells.unstable);
        int width = samples.get(0).width();
        int height = samples.get(0).height();
        byte[] rgb = new byte[3 * width * height];
        byte[] valid = new byte[width * height];
        workers.forEach(height, (y, worker) -> {
            int[] sorted = new int[samples.size()];
            for (int x = 0, pixel = y * width; x < width; x++, pixel++) {
                int count = 0;
                for (int at = pixel; at < rgb.length; at += valid.length) {
                    count = 0;
                    for (Picture sample : samples) {
                        if (sample.isValid(pixel)) {
                            sorted[count++] = sample.rgb()[at] & 0xff;
                        }
                    }
                    Arrays.sort(sorted, 0, count);
                    rgb[at] = (byte) (count == 0 ? 0 : sorted[count / 2]);
                }
                valid[pixel] =
                        (byte) (2 * count > samples.size() && !unstable.has(x / Focus.CELL, y / Focus.CELL) ? 1 : 0);
            }
        });
        return new Picture(width, height, rgb, valid);
    }
}
