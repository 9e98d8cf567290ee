package trigs.init.stereo;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import trigs.api.Internal;
import trigs.init.points.Surfel;
import trigs.init.views.BackgroundImage;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Morphology;
import trigs.init.views.Projection;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Finds the surfaces that move, and the shadows that they cast, at one instant. */
@Internal
public final class MovingStereo implements MovingSurfaces {
    /** The sweeps over every second node each way. One sweep over all nodes that are not outranked follows. */
    private static final int SPARSE_SWEEPS = 3;

    /** A square of this many nodes each way shares the depths at which one ray meets the visual hull. */
    private static final int NODES_PER_HULL_RAY = 4;

    /** A surface lies on the still scene if their depths differ by less than this share. */
    private static final double ON_STILL = 0.025;

    private final TrainingViews views;
    private final BackgroundImage[] backgrounds;
    private final Stereo still;
    private final DepthRange range;

    public MovingStereo(TrainingViews views, BackgroundImage[] backgrounds, Stereo still, DepthRange range) {
        this.views = views;
        this.backgrounds = backgrounds;
        this.still = still;
        this.range = range;
    }

    @Override
    public List<Surfel> surfels(ImagePyramid[] frames, List<Vec3> knownPoints, int nodes, long seed, Workers workers) {
        int viewCount = frames.length;
        ImagePyramid[] images = new ImagePyramid[viewCount];
        VisualHull hull = new VisualHull(still.maps, range);
        AtomicInteger movingPixels = new AtomicInteger();
        workers.forEach(viewCount, (view, worker) -> {
            images[view] = backgrounds[view].maskMoving(frames[view]);
            hull.carve(view, images[view]);
            movingPixels.addAndGet(Morphology.count(images[view].mask));
        });
        int stride = (int) Math.max(2, Math.round(Math.sqrt(movingPixels.get() / (double) nodes)));

        List<Vec3> movingPoints = knownPoints.stream().filter(hull::contains).toList();
        DepthMap[] maps = new DepthMap[viewCount];
        PatchMatcher.DepthSampler[] depthSamplers = new PatchMatcher.DepthSampler[viewCount];
        Stereo stereo = new Stereo(views, images, maps, still.gains);
        workers.forEach(viewCount, (view, worker) -> {
            Projection projection = images[view].projection;
            maps[view] = new DepthMap(projection, 2 * stride, images[view].buffers);
            maps[view].startAt(movingPoints);
            depthSamplers[view] = hull.depthSampler(view, NODES_PER_HULL_RAY * stride);
            int[] sparse = stereo.selectNodes(view);
            PatchMatcher matcher = stereo.matchers(view, depthSamplers[view]).apply(seed);
            for (int sweep = 0; sweep < SPARSE_SWEEPS; sweep++) {
                matcher.sweep(sparse, sweep);
            }
        });
        stereo.crossCheck(workers);
        stereo.markOutranked(workers);
        workers.forEach(viewCount, (view, worker) -> {
            DepthMap map = maps[view].resampled(images[view].projection, stride, images[view].buffers);
            maps[view] = map;
            int[] inMask = stereo.selectNodes(view);
            stereo.matchers(view, depthSamplers[view]).apply(~seed).sweep(inMask, 0);
            for (int node : inMask) {
                if (map.cost[node] <= Stereo.MAX_COST && !hull.contains(map.point(node))) {
                    map.cost[node] = PatchScorer.NO_MATCH;
                }
            }
        });
        stereo.crossCheck(workers);
        return workers.map(viewCount, view -> sample(stereo, hull, view)).stream()
                .flatMap(List::stream)
                .toList();
    }

    private List<Surfel> sample(Stereo stereo, VisualHull hull, int view) {
        DepthMap map = stereo.maps[view];
        ImagePyramid image = stereo.images[view];
        BackgroundImage background = backgrounds[view];
        SurfelSampler sampler = new SurfelSampler(stereo, stereo.images, view);
        List<Surfel> surfels = new ArrayList<>();
        for (int node = 0; node < map.nodes(); node++) {
            if (!map.verified[node] || !sampler.isBestView(node)) {
                continue;
            }
            int pixel = map.pixel(node);
            boolean onStill = hull.stillInverseDepth(view, map.point(node)) / map.inverseDepth[node] > 1 - ON_STILL;
            // The mask is wider than the objects, so a pixel of the background's colour needs more evidence.
            if (!background.differs(image, pixel) && (onStill || isFringe(stereo, view, node))) {
                continue;
            }
            double darkening = onStill ? background.darkening(image, pixel) : 0;
            for (Surfel surfel : sampler.sample(node, map.stride)) {
                surfels.add(darkening > 0 ? surfel.asShadow(darkening) : surfel);
            }
        }
        return surfels;
    }

    /**
     * Whether half of a node's consistent views see another colour at its point. Such a node lies just outside an
     * object's outline, where the patch matches the object although its centre is on the background.
     */
    private static boolean isFringe(Stereo stereo, int view, int node) {
        DepthMap map = stereo.maps[view];
        Vec3 own = Colours.ratio(stereo.images[view].colour(map.pixel(node)), stereo.gains[view]);
        int differing = 0;
        for (long left = map.consistentViews[node]; left != 0; left &= left - 1) {
            int other = Long.numberOfTrailingZeros(left);
            ImagePyramid image = stereo.images[other];
            Vec3 colour = image.colour(image.projection.pixel(image.projection.project(map.point(node))));
            differing += Colours.ratio(colour, stereo.gains[other]).minus(own).length() > 0.12 ? 1 : 0;
        }
        return 2 * differing >= Long.bitCount(map.consistentViews[node]);
    }
}
