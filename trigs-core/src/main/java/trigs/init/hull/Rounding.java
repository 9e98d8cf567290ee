package trigs.init.hull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * Cuts the corners off a hull. A few silhouettes bound a limb by a polygon, which between opposite pairs of cameras is a
 * long diamond, whereas limbs are round. So each pixel of a silhouette is put where its ray runs deepest inside the other
 * silhouettes, and only the largest balls that fit the hull at those places are kept.
 */
final class Rounding {
    /** The balls are enlarged by this factor, because a body is oval rather than round. */
    private static final double OVAL = 1.2;

    /** In voxels. A place counts as the deepest on its ray if it is this near to that depth. */
    private static final double TIE = 0.3;

    private final Voxels grid;
    private final VoxelSet hull;
    private final ImagePyramid[] frames;

    /** [view][voxel]: how far inside the view's silhouette the voxel lies, in voxels; infinite outside the picture. */
    private final float[][] insets;

    private Rounding(Voxels grid, VoxelSet hull, ImagePyramid[] frames) {
        this.grid = grid;
        this.hull = hull;
        this.frames = frames;
        insets = Arrays.stream(frames).map(this::insets).toArray(float[][]::new);
    }

    /** The masks of {@code frames} are the silhouettes. */
    static VoxelSet of(Voxels grid, VoxelSet hull, ImagePyramid[] frames) {
        return new Rounding(grid, hull, frames).balls();
    }

    private float[] insets(ImagePyramid frame) {
        Projection view = frame.projection;
        float[] distances = distancesToOutline(frame.mask, view.width);
        float[] result = new float[hull.size()];
        for (int i = 0; i < result.length; i++) {
            Vec3 projected = view.project(grid.centre(hull.get(i)));
            int pixel = view.pixel(projected);
            result[i] = pixel < 0 || !frame.mask[pixel]
                    ? Float.POSITIVE_INFINITY
                    : (float) (distances[pixel] * projected.z() / view.focal / grid.size());
        }
        return result;
    }

    /** The chamfer distance from each pixel to the nearest one outside the mask. The picture's edge is no outline. */
    private static float[] distancesToOutline(boolean[] mask, int width) {
        float[] distances = new float[mask.length];
        for (int pixel = 0; pixel < mask.length; pixel++) {
            distances[pixel] = mask[pixel] ? width : 0;
        }
        for (int way = 1; way >= -1; way -= 2) {
            for (int pixel = way > 0 ? 0 : mask.length - 1; pixel >= 0 && pixel < mask.length; pixel += way) {
                for (int side = -1; mask[pixel] && side <= 1; side++) {
                    int x = pixel % width + side;
                    int before = pixel - way * width + side;
                    if (x >= 0 && x < width && before >= 0 && before < mask.length) {
                        distances[pixel] = Math.min(distances[pixel], distances[before] + (side == 0 ? 1 : 1.4f));
                    }
                    if (x >= 0 && x < width && side == -way) {
                        distances[pixel] = Math.min(distances[pixel], distances[pixel + side] + 1);
                    }
                }
            }
        }
        return distances;
    }

    /** That of the largest ball about a voxel that fits every silhouette. */
    private float radius(int voxel) {
        float least = Float.POSITIVE_INFINITY;
        for (int view = 0; view < insets.length; view++) {
            least = Math.min(least, insets[view][voxel]);
        }
        return least;
    }

    /** The harmonic mean of a voxel's insets in the other views; zero if none of them sees it. */
    private float depth(int voxel, int except) {
        double sum = 0;
        int count = 0;
        for (int view = 0; view < insets.length; view++) {
            if (view != except && insets[view][voxel] < Float.POSITIVE_INFINITY) {
                sum += 1 / (insets[view][voxel] + 0.5);
                count++;
            }
        }
        return count == 0 ? 0 : (float) (count / sum);
    }

    private VoxelSet balls() {
        float[] radii = new float[hull.size()];
        for (int view = 0; view < frames.length; view++) {
            markDeepest(view, radii);
        }
        // A ball spreads from voxel to voxel, and each keeps the one whose surface lies farthest beyond it.
        int[] centres = new int[radii.length];
        float[] room = radii.clone();
        Arrays.setAll(centres, voxel -> voxel);
        PriorityQueue<Long> queue = new PriorityQueue<>(Comparator.reverseOrder());
        for (int voxel = 0; voxel < radii.length; voxel++) {
            if (radii[voxel] > 0) {
                queue.add((long) Float.floatToRawIntBits(radii[voxel]) << 32 | voxel);
            }
        }
        VoxelSet kept = new VoxelSet();
        while (!queue.isEmpty()) {
            int voxel = (int) (long) queue.remove();
            if (!kept.add(hull.get(voxel))) {
                continue;
            }
            Vec3 centre = grid.centre(hull.get(centres[voxel]));
            for (int face : Voxels.FACES) {
                int next = hull.indexOf(hull.get(voxel) + face);
                float left = next < 0
                        ? 0
                        : (float) (radii[centres[voxel]]
                                - grid.centre(hull.get(next)).minus(centre).length() / grid.size());
                if (next >= 0 && left > room[next]) {
                    room[next] = left;
                    centres[next] = centres[voxel];
                    queue.add((long) Float.floatToRawIntBits(left) << 32 | next);
                }
            }
        }
        return kept;
    }

    /** Gives a radius to the voxels that are the deepest on their rays from one view. */
    private void markDeepest(int view, float[] radii) {
        Projection projection = frames[view].projection;
        float[] deepest = new float[projection.width * projection.height];
        float[] depths = new float[radii.length];
        for (int voxel = 0; voxel < radii.length; voxel++) {
            float depth = depth(voxel, view);
            depths[voxel] = depth;
            Footprint.visit(
                    projection,
                    projection.project(grid.centre(hull.get(voxel))),
                    grid.size(),
                    pixel -> deepest[pixel] = Math.max(deepest[pixel], depth));
        }
        for (int voxel = 0; voxel < radii.length; voxel++) {
            if (insets[view][voxel] < Float.POSITIVE_INFINITY
                    && depths[voxel] + TIE
                            >= deepest[projection.pixel(projection.project(grid.centre(hull.get(voxel))))]) {
                radii[voxel] = (float) (OVAL * radius(voxel) + 0.5);
            }
        }
    }
}
