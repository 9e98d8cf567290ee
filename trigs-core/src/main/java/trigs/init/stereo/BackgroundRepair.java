package trigs.init.stereo;

import trigs.api.Internal;
import trigs.init.views.BackgroundImage;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * Corrects a background image where an object hid the still scene for much of the clip, so that the median is wrong.
 * Other views give the expected colour of the hidden surface. A pixel takes the nearest colour that this camera
 * recorded there, or the expected colour if none is near.
 */
@Internal
public final class BackgroundRepair {
    /** How near a recorded colour must be to the expected colour, in quarter levels. */
    private static final int MAX_DIFFERENCE = 60;

    private BackgroundRepair() {}

    /** {@code backgrounds} must be the images that {@code stereo} matched. */
    public static BackgroundImage of(int view, BackgroundImage[] backgrounds, Stereo stereo) {
        BackgroundImage background = backgrounds[view];
        Projection projection = background.image().projection;
        DepthMap map = stereo.maps[view];
        int[] colours = background.image().colours.clone();
        boolean[] unstable = background.unstable().clone();
        int[][] unstableSamples = background.unstableSamples();
        for (int pixel = 0, rank = -1; pixel < colours.length; pixel++) {
            if (!unstable[pixel]) {
                continue;
            }
            rank++;
            int row = pixel / projection.width;
            Vec3 ray = projection.ray(pixel % projection.width + 0.5, row + 0.5);
            Vec3 projected = map.projection.project(projection.eye.plus(ray));
            int node = map.nodeAt(projected);
            double inverseDepth = node < 0 ? 0 : 1 + map.depthExcess(node, projected);
            int expected = inverseDepth > 0
                    ? seenByOthers(projection.eye.plus(ray.times(1 / inverseDepth)), view, backgrounds, stereo)
                    : -1;
            if (expected >= 0) {
                int nearest = colours[pixel];
                for (int[] sample : unstableSamples) {
                    nearest =
                            ImagePyramid.difference(sample[rank], expected) < ImagePyramid.difference(nearest, expected)
                                    ? sample[rank]
                                    : nearest;
                }
                unstable[pixel] = ImagePyramid.difference(nearest, expected) > MAX_DIFFERENCE;
                colours[pixel] = unstable[pixel] ? expected : nearest;
            }
        }
        return BackgroundImage.of(projection, colours, unstable, background.valid(), new int[0][]);
    }

    /** The mean colour of a still point in the views that see it, with the gain of {@code view}; -1 if no view does. */
    private static int seenByOthers(Vec3 point, int view, BackgroundImage[] backgrounds, Stereo stereo) {
        Vec3 sum = Vec3.ZERO;
        int count = 0;
        for (int step = 1; step < backgrounds.length && count < 4; step++) {
            int other = (view + step) % backgrounds.length;
            DepthMap map = stereo.maps[other];
            Vec3 projected = map.projection.project(point);
            int node = map.nodeAt(projected);
            if (node >= 0 && map.verified[node] && Math.abs(map.depthExcess(node, projected)) < 0.03) {
                ImagePyramid image = backgrounds[other].image();
                int pixel = image.projection.pixel(image.projection.project(point));
                if (pixel >= 0 && image.mask[pixel]) {
                    sum = sum.plus(Colours.ratio(image.colour(pixel), stereo.gains[other]));
                    count++;
                }
            }
        }
        if (count == 0) {
            return -1;
        }
        int colour = 0;
        for (int channel = 0; channel < 3; channel++) {
            colour |=
                    (int) (ImagePyramid.WHITE * Math.min(1, sum.get(channel) / count * stereo.gains[view].get(channel)))
                            << 10 * channel;
        }
        return colour;
    }
}
