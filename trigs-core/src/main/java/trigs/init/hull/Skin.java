package trigs.init.hull;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.init.points.Surfel;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Morphology;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/** Turns the outermost voxels of a body into surfels, in the colours of the cameras that face them. */
final class Skin {
    /** A normal points away from the body's voxels within this many each way. */
    private static final int NORMAL_REACH = 2;

    /** A view sees a voxel that is at most this many voxels behind the body's front. */
    private static final double DEPTH_TOLERANCE = 3;

    /** At a smaller cosine to the normal, a small error of the surface gives a view another part's colour. */
    private static final double MIN_FACING = 0.3;

    /** In pixels. It is as close as the most textured surface gets, which gives the subject its share of the budget. */
    private static final double SPACING = 0.5;

    private final Voxels grid;
    private final VoxelSet body;
    private final ImagePyramid[] frames;
    private final Vec3[] gains;

    /** [view][pixel]: the depth of the body's front. */
    private final float[][] fronts;

    /** [view][pixel]: the silhouette without its outline, where the room's colour is mixed in. */
    private final boolean[][] inner;

    private final VoxelSet outermost = new VoxelSet();

    Skin(Voxels grid, VoxelSet body, ImagePyramid[] frames, Vec3[] gains) {
        this.grid = grid;
        this.body = body;
        this.frames = frames;
        this.gains = gains;
        IntStream.range(0, body.size())
                .map(body::get)
                .filter(key -> Arrays.stream(Voxels.FACES).anyMatch(face -> !body.contains(key + face)))
                .forEach(outermost::add);
        inner = new boolean[frames.length][];
        for (int view = 0; view < frames.length; view++) {
            inner[view] = frames[view].mask.clone();
            Morphology.shrink(inner[view], frames[view].projection.width, 1);
        }
        fronts = Arrays.stream(frames).map(frame -> front(frame.projection)).toArray(float[][]::new);
    }

    private float[] front(Projection view) {
        float[] depths = new float[view.width * view.height];
        Arrays.fill(depths, Float.POSITIVE_INFINITY);
        for (int i = 0; i < outermost.size(); i++) {
            Vec3 projected = view.project(grid.centre(outermost.get(i)));
            Footprint.visit(
                    view,
                    projected,
                    grid.size(),
                    pixel -> depths[pixel] = Math.min(depths[pixel], (float) projected.z()));
        }
        return depths;
    }

    /** @param pixelSize the size of a working pixel on the stage */
    List<Surfel> surfels(double pixelSize) {
        int count = outermost.size();
        Vec3[] normals = new Vec3[count];
        Vec3[] colours = new Vec3[count];
        long[] seeing = new long[count];
        VoxelSet coloured = new VoxelSet();
        for (int i = 0; i < count; i++) {
            normals[i] = normal(outermost.get(i));
            Vec3 point = grid.centre(outermost.get(i));
            Vec3 sum = Vec3.ZERO;
            double total = 0;
            for (int view = 0; view < frames.length; view++) {
                Projection projection = frames[view].projection;
                Vec3 projected = projection.project(point);
                int pixel = projection.pixel(projected);
                double facing = projection.eye.minus(point).unit().dot(normals[i]);
                if (pixel >= 0 && facing > 0 && projected.z() < fronts[view][pixel] + DEPTH_TOLERANCE * grid.size()) {
                    double weight = inner[view][pixel] && facing > MIN_FACING ? facing * facing : 0;
                    sum = sum.plus(Colours.ratio(frames[view].colour(pixel), gains[view])
                            .times(weight));
                    total += weight;
                    seeing[i] |= 1L << view;
                }
            }
            if (total > 0) {
                colours[i] = sum.times(1 / total);
                coloured.add(outermost.get(i));
            }
        }
        spread(colours, coloured);
        return IntStream.range(0, coloured.size())
                .map(i -> outermost.indexOf(coloured.get(i)))
                .mapToObj(i -> new Surfel(
                        grid.centre(outermost.get(i)).minus(normals[i].times(0.5 * grid.size())),
                        normals[i],
                        colours[i],
                        (float) pixelSize,
                        (float) grid.size(),
                        (float) (SPACING * pixelSize),
                        seeing[i],
                        0))
                .toList();
    }

    /** Continues the colours over the surface that no camera faces, each voxel taking those of its coloured neighbours. */
    private void spread(Vec3[] colours, VoxelSet coloured) {
        for (int next = 0; next < coloured.size(); next++) {
            for (int offset : Voxels.NEIGHBOURS) {
                int key = coloured.get(next) + offset;
                if (outermost.contains(key) && !coloured.contains(key)) {
                    List<Vec3> around = Arrays.stream(Voxels.NEIGHBOURS)
                            .filter(other -> coloured.contains(key + other))
                            .mapToObj(other -> colours[outermost.indexOf(key + other)])
                            .toList();
                    colours[outermost.indexOf(key)] =
                            around.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / around.size());
                    coloured.add(key);
                }
            }
        }
    }

    private Vec3 normal(int key) {
        Vec3 sum = Vec3.ZERO;
        for (int z = -NORMAL_REACH; z <= NORMAL_REACH; z++) {
            for (int y = -NORMAL_REACH; y <= NORMAL_REACH; y++) {
                for (int x = -NORMAL_REACH; x <= NORMAL_REACH; x++) {
                    if (body.contains(key + Voxels.offset(x, y, z))) {
                        sum = sum.minus(new Vec3(x, y, z));
                    }
                }
            }
        }
        // A sheet one voxel thick has no outward side.
        return sum.length() > 0 ? sum.unit() : new Vec3(0, 0, 1);
    }
}
