package trigs.init.hull;

import java.util.Arrays;
import java.util.SplittableRandom;
import trigs.api.Internal;
import trigs.init.stereo.DepthMap;
import trigs.init.views.Buffers;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Plate;
import trigs.init.views.Projection;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;

/**
 * Tests the room's depth against the subject. Cameras that face different plain walls match them by chance in mid-air.
 * Such a room stands before a subject that the cameras plainly see.
 */
@Internal
public final class FalseRoom {
    /** The points of the cube about the stage that are tried. A person fills about one in a thousand. */
    private static final int TRIALS = 400_000;

    /** Shadows give a few points under the floor, so the room may hide this share of the subject. */
    private static final double MAX_HIDDEN_SHARE = 0.15;

    /** Depths are compared in cells of this many pixels each way. */
    private static final int CELL = 4;

    /** A point hides another if it has less than this share of its depth. */
    private static final double CLEARLY_BEFORE = 0.85;

    /** As a share of the stage's radius. What is this near to a camera is its own housing, or the wall that it hangs on. */
    private static final double HOUSING = 0.1;

    private FalseRoom() {}

    /** Whether the depth maps hide the subject from the cameras, in the middle of the clip. */
    public static boolean hidesSubject(Stage stage, TrainingViews views, Plate[] plates, DepthMap[] still) {
        ImagePyramid[] frames = new ImagePyramid[plates.length];
        Arrays.setAll(
                frames,
                view -> plates[view].silhouette(
                                views.frame(view, views.frameAt(view, views.rig.duration() / 2), Buffers.FRESH))
                        .frame);
        Projection[] cells =
                Arrays.stream(still).map(map -> map.projection.shrunk(CELL)).toArray(Projection[]::new);
        float[][] fronts = Arrays.stream(cells)
                .map(view -> front(view, still, HOUSING * stage.radius()))
                .toArray(float[][]::new);
        SplittableRandom random = new SplittableRandom(0);
        int sights = 0;
        int hidden = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            Vec3 offset = new Vec3(random.nextDouble(-1, 1), random.nextDouble(-1, 1), random.nextDouble(-1, 1));
            Vec3 point = stage.centre().plus(offset.times(stage.radius()));
            long hits = offset.length() < 1 ? hits(frames, point) : 0;
            for (long left = Long.bitCount(hits) >= Body.CONFIRMED ? hits : 0; left != 0; left &= left - 1) {
                sights++;
                int view = Long.numberOfTrailingZeros(left);
                Vec3 projected = cells[view].project(point);
                int cell = cells[view].pixel(projected);
                hidden += cell >= 0 && fronts[view][cell] < CLEARLY_BEFORE * projected.z() ? 1 : 0;
            }
        }
        return hidden > MAX_HIDDEN_SHARE * sights;
    }

    /** For each cell of a view, the least depth beyond {@code near} of the points that any of the maps has there. */
    private static float[] front(Projection view, DepthMap[] still, double near) {
        float[] depths = new float[view.width * view.height];
        Arrays.fill(depths, Float.POSITIVE_INFINITY);
        for (DepthMap map : still) {
            for (int node = 0; node < map.nodes(); node++) {
                Vec3 projected = view.project(map.point(node));
                int cell = view.pixel(projected);
                if (cell >= 0 && projected.z() > near) {
                    depths[cell] = Math.min(depths[cell], (float) projected.z());
                }
            }
        }
        return depths;
    }

    /** As {@link Silhouettes#hits}, but with no regard to the room. */
    private static long hits(ImagePyramid[] frames, Vec3 point) {
        long hits = 0;
        for (int view = 0; view < frames.length; view++) {
            int pixel = frames[view].projection.pixel(frames[view].projection.project(point));
            if (pixel >= 0 && !frames[view].mask[pixel]) {
                return 0;
            }
            hits |= pixel >= 0 ? 1L << view : 0;
        }
        return hits;
    }
}
