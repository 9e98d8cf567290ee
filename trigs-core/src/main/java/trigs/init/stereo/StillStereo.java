package trigs.init.stereo;

import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import trigs.api.Internal;
import trigs.init.views.Buffers;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.init.views.TrainingViews;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Finds the depth of the still scene in every background image. Matching goes from coarse to fine, so that a surface with
 * little texture keeps the plane that was found for it with a wide patch.
 */
@Internal
public final class StillStereo {
    /** The coarsest level has about this many pixels. */
    private static final int COARSEST_PIXELS = 3000;

    /** No depth map has more nodes than this. */
    private static final int MAX_NODES = 22_000;

    // The sweeps of PatchMatch at each level. The coarsest starts from nothing, and the others only refine.
    private static final int COARSEST_SWEEPS = 4;
    private static final int FULL_SIZE_SWEEPS = 1;
    private static final int OTHER_SWEEPS = 2;

    /** A view is divided into this even number of bands of rows, to give every thread work. */
    private static final int BANDS = 6;

    private record Band(PatchMatcher matcher, int[] nodes) {}

    private StillStereo() {}

    /**
     * @param knownPoints give the initial depths
     * @param inRoom whether a node that is neither matched nor well interpolated goes on the room's bounds
     */
    public static Stereo solve(
            TrainingViews views,
            ImagePyramid[] images,
            List<Vec3> knownPoints,
            DepthRange range,
            boolean inRoom,
            long seed,
            Workers workers,
            Reporter reporter) {
        int viewCount = images.length;
        int pixels = Arrays.stream(images)
                .mapToInt(image -> image.colours.length)
                .max()
                .orElseThrow();
        int coarsest = (int) Math.max(0, Math.round(Math.log((double) pixels / COARSEST_PIXELS) / Math.log(4)));
        // Photos have no keyframes to seed, so they can afford more sweeps.
        int effort = views.rig.frames() == 1 ? 2 : 1;
        Vec3[] gains = new Vec3[viewCount];
        Arrays.fill(gains, Colours.WHITE);
        DepthMap[] maps = new DepthMap[viewCount];
        try (Reporter.Progress progress = reporter.begin("Matching the still scene", coarsest + 1)) {
            for (int level = coarsest; ; level--) {
                ImagePyramid[] scaled = new ImagePyramid[viewCount];
                for (int view = 0; view < viewCount; view++) {
                    scaled[view] = images[view].level(level);
                    Projection projection = scaled[view].projection;
                    int stride = (int) Math.max(
                            2, Math.ceil(Math.sqrt((double) projection.width * projection.height / MAX_NODES)));
                    maps[view] = level == coarsest
                            ? new DepthMap(projection, stride, Buffers.FRESH)
                            : maps[view].resampled(projection, stride, Buffers.FRESH);
                    if (level == coarsest) {
                        maps[view].startAt(knownPoints);
                    }
                }
                Stereo stereo = new Stereo(views, scaled, maps, gains);
                int sweeps = level == coarsest ? COARSEST_SWEEPS : level == 0 ? FULL_SIZE_SWEEPS : OTHER_SWEEPS;
                long levelSeed = seed * 16 + level;
                // With no initial depths, the coarsest level is matched again once its gains and holes are known.
                for (int round = level == coarsest && knownPoints.isEmpty() ? 0 : 1; round < 2; round++) {
                    match(stereo, range, effort * sweeps, 2 * levelSeed + round, workers);
                    stereo.crossCheck(workers);
                    stereo.estimateGains();
                    HoleFiller.fill(stereo, inRoom ? Room.of(maps).orElse(null) : null, workers);
                }
                progress.advanceTo(coarsest - level + 1, "");
                if (level == 0) {
                    return stereo;
                }
                if (level == 1) {
                    stereo.markOutranked(workers);
                }
            }
        }
    }

    /** Sweeps the even bands side by side and then the odd ones, so that no task reads a plane that another writes. */
    private static void match(Stereo stereo, DepthRange range, int sweeps, long seed, Workers workers) {
        Band[][] bands = new Band[stereo.maps.length][BANDS];
        workers.forEach(bands.length, (view, worker) -> {
            DepthMap map = stereo.maps[view];
            int[] nodes = stereo.selectNodes(view);
            int nodesPerBand = map.columns * Math.max(PatchMatcher.REACH, (map.rows + BANDS - 1) / BANDS);
            LongFunction<PatchMatcher> matchers =
                    stereo.matchers(view, (x, y, random) -> range.randomInverseDepth(random));
            for (int band = 0, from = 0, to = 0; band < BANDS; band++, from = to) {
                while (to < nodes.length && nodes[to] < (band + 1) * nodesPerBand) {
                    to++;
                }
                bands[view][band] = new Band(matchers.apply(seed * BANDS + band), Arrays.copyOfRange(nodes, from, to));
            }
        });
        for (int step = 0; step < 2 * sweeps; step++) {
            int sweep = step / 2;
            int parity = step % 2;
            workers.forEach(bands.length * BANDS / 2, (task, worker) -> {
                Band band = bands[task / (BANDS / 2)][2 * (task % (BANDS / 2)) + parity];
                band.matcher().sweep(band.nodes(), sweep);
            });
        }
    }
}
