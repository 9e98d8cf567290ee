package trigs.init.stereo;

import trigs.init.views.BackgroundImage;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * Mends a median where something stood in the way for much of the clip. Other cameras saw what lies behind it, and
 * of the colours that this camera recorded there, the one nearest to theirs is the still scene's.
 */
public final class BackgroundRepair {
    /** How near a recorded colour must come to the other cameras', in quarter levels. */
    private static final int MATCH = 60;

    private BackgroundRepair() {}

    /** {@code backdrops} are those that {@code stereo} matched. */
    public static BackgroundImage of(int view, BackgroundImage[] backdrops, Stereo stereo) {
        BackgroundImage backdrop = backdrops[view];
        Projection lens = backdrop.plate().lens;
        DepthMap map = stereo.maps[view];
        int[] colours = backdrop.plate().colours.clone();
        boolean[] restless = backdrop.restless().clone();
        int[][] recorded = backdrop.recorded();
        for (int pixel = 0, rank = -1; pixel < colours.length; pixel++) {
            if (!restless[pixel]) {
                continue;
            }
            rank++;
            int row = pixel / lens.width;
            Vec3 ray = lens.ray(pixel % lens.width + 0.5, row + 0.5);
            Vec3 projected = map.lens.project(lens.eye.plus(ray));
            int node = map.nodeAt(projected);
            double inverse = node < 0 ? 0 : 1 + map.excess(node, projected);
            int expected =
                    inverse > 0 ? seenByOthers(lens.eye.plus(ray.times(1 / inverse)), view, backdrops, stereo) : -1;
            if (expected >= 0) {
                int nearest = colours[pixel];
                for (int[] sample : recorded) {
                    nearest =
                            ImagePyramid.difference(sample[rank], expected) < ImagePyramid.difference(nearest, expected)
                                    ? sample[rank]
                                    : nearest;
                }
                restless[pixel] = ImagePyramid.difference(nearest, expected) > MATCH;
                colours[pixel] = restless[pixel] ? expected : nearest;
            }
        }
        return BackgroundImage.of(lens, colours, restless, backdrop.valid(), new int[0][]);
    }

    /** The mean colour of a still point in the views that see it, as {@code view} would record it; -1 if none does. */
    private static int seenByOthers(Vec3 point, int view, BackgroundImage[] backdrops, Stereo stereo) {
        Vec3 sum = Vec3.ZERO;
        int count = 0;
        for (int step = 1; step < backdrops.length && count < 4; step++) {
            int other = (view + step) % backdrops.length;
            DepthMap map = stereo.maps[other];
            Vec3 projected = map.lens.project(point);
            int node = map.nodeAt(projected);
            if (node >= 0 && map.verified[node] && Math.abs(map.excess(node, projected)) < 0.03) {
                ImagePyramid plate = backdrops[other].plate();
                int pixel = plate.lens.pixel(plate.lens.project(point));
                if (pixel >= 0 && plate.wanted[pixel]) {
                    sum = sum.plus(Colours.ratio(plate.colour(pixel), stereo.gains[other]));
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
