package trigs.features;

import java.util.List;
import trigs.image.PixelMedian;

/** What a fixed camera sees when nothing that moves is in the way. */
final class Background {
    /** Values this close to a pixel's median differ from it by noise alone. */
    private static final float NOISE = 6f / 255;

    private Background() {}

    /** For each pixel, the mean of the values near its median, which has less noise than the median itself. */
    static GreyImage of(List<GreyImage> frames) {
        return new GreyImage(
                frames.get(0).width(),
                frames.get(0).height(),
                PixelMedian.meanNear(frames.stream().map(GreyImage::values).toList(), NOISE));
    }

    /** Whether two images differ by more than noise around (x, y), which is in pixels. */
    static boolean differ(GreyImage a, GreyImage b, double x, double y) {
        float sum = 0;
        for (int dy = -2; dy <= 2; dy++) {
            for (int dx = -2; dx <= 2; dx++) {
                double u = x - 0.5 + 1.5 * dx;
                double v = y - 0.5 + 1.5 * dy;
                sum += Math.abs(a.at(u, v) - b.at(u, v));
            }
        }
        return sum / 25 > 0.6f * NOISE;
    }
}
