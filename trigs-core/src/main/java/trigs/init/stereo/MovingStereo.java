package trigs.init.stereo;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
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
public final class MovingStereo {
    private static final int PATCH_RADIUS = 2;

    /** Sweeps over every other node, before one over all. */
    private static final int SPARSE_SWEEPS = 4;

    /** A surface within this share of the still scene's depth lies on it. */
    private static final double ON_STILL = 0.025;

    private final TrainingViews footage;
    private final BackgroundImage[] backdrops;
    private final Stereo still;
    private final DepthRange range;
    private final Workers workers;

    public MovingStereo(
            TrainingViews footage, BackgroundImage[] backdrops, Stereo still, DepthRange range, Workers workers) {
        this.footage = footage;
        this.backdrops = backdrops;
        this.still = still;
        this.range = range;
        this.workers = workers;
    }

    /**
     * @param frames each view's picture of the instant
     * @param hints supplied points of the instant
     * @param nodes about how many patches to match, over all views
     */
    public List<Surfel> surfels(ImagePyramid[] frames, List<Vec3> hints, int nodes, long seed) {
        int views = frames.length;
        ImagePyramid[] plates = new ImagePyramid[views];
        VisualHull hull = new VisualHull(still.maps, range);
        AtomicInteger movingPixels = new AtomicInteger();
        workers.forEach(views, (view, worker) -> {
            plates[view] = backdrops[view].moving(frames[view]);
            hull.carve(view, plates[view]);
            movingPixels.addAndGet(Morphology.count(plates[view].wanted));
        });
        int stride = (int) Math.max(2, Math.round(Math.sqrt(movingPixels.get() / (double) nodes)));

        List<Vec3> movingHints = hints.stream().filter(hull::contains).toList();
        DepthMap[] maps = new DepthMap[views];
        Stereo stereo = new Stereo(footage, plates, maps, still.gains);
        workers.forEach(views, (view, worker) -> {
            Projection lens = plates[view].lens;
            maps[view] = new DepthMap(lens, 2 * stride);
            maps[view].startAt(movingHints);
            PatchMatcher.Guesses guesses = hull.guesses(view, 2 * stride);
            stereo.matcher(view, PATCH_RADIUS, guesses, seed).run(stereo.wantedNodes(view), SPARSE_SWEEPS);
            DepthMap map = maps[view].resampled(lens, stride);
            maps[view] = map;
            int[] wanted = stereo.wantedNodes(view);
            stereo.matcher(view, PATCH_RADIUS, guesses, ~seed).run(wanted, 1);
            for (int node : wanted) {
                map.cost[node] = hull.contains(map.point(node)) ? map.cost[node] : 1;
            }
        });
        stereo.crossCheck(workers);
        List<List<Surfel>> found = new ArrayList<>(Collections.nCopies(views, List.of()));
        workers.forEach(views, (view, worker) -> found.set(view, sample(stereo, hull, view)));
        return found.stream().flatMap(List::stream).toList();
    }

    private List<Surfel> sample(Stereo stereo, VisualHull hull, int view) {
        DepthMap map = stereo.maps[view];
        ImagePyramid plate = stereo.plates[view];
        BackgroundImage backdrop = backdrops[view];
        SurfelSampler sampler = new SurfelSampler(stereo, stereo.plates, view);
        List<Surfel> surfels = new ArrayList<>();
        for (int node = 0; node < map.nodes(); node++) {
            if (!map.verified[node] || !sampler.owns(node)) {
                continue;
            }
            int pixel = map.pixel(node);
            boolean onStill = hull.stillInverse(view, map.point(node)) / map.inverse[node] > 1 - ON_STILL;
            if (!backdrop.differs(plate, pixel) && (onStill || isFringe(stereo, view, node))) {
                continue;
            }
            double shade = onStill ? backdrop.shade(plate, pixel) : 0;
            for (Surfel surfel : sampler.sample(node, map.stride)) {
                surfels.add(shade > 0 ? surfel.asShadow(shade) : surfel);
            }
        }
        return surfels;
    }

    /** Whether a node has another colour than its witnesses: a patch on an outline matches though its centre is off it. */
    private static boolean isFringe(Stereo stereo, int view, int node) {
        DepthMap map = stereo.maps[view];
        Vec3 own = Colours.ratio(stereo.plates[view].colour(map.pixel(node)), stereo.gains[view]);
        int unlike = 0;
        for (long left = map.witnesses[node]; left != 0; left &= left - 1) {
            int other = Long.numberOfTrailingZeros(left);
            ImagePyramid plate = stereo.plates[other];
            Vec3 colour = plate.colour(plate.lens.pixel(plate.lens.project(map.point(node))));
            unlike += Colours.ratio(colour, stereo.gains[other]).minus(own).length() > 0.12 ? 1 : 0;
        }
        return 2 * unlike >= Long.bitCount(map.witnesses[node]);
    }
}
