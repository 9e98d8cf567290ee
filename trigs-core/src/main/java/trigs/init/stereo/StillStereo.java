package trigs.init.stereo;

import java.util.Arrays;
import java.util.List;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.init.views.TrainingViews;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Depth for every pixel of the backdrops, from coarse to fine, so that a plain surface inherits a wide patch's plane. */
public final class StillStereo {
    /** The coarsest level has about this many pixels. */
    private static final int COARSEST_PIXELS = 3000;

    /** No depth map has more nodes than this. */
    private static final int MAX_NODES = 22_000;

    private static final int PATCH_RADIUS = 2;

    private StillStereo() {}

    /** {@code hints} are supplied points; with them the finest level is left out. */
    public static Stereo solve(
            TrainingViews footage,
            ImagePyramid[] plates,
            List<Vec3> hints,
            DepthRange range,
            long seed,
            Workers workers,
            Reporter reporter) {
        int views = plates.length;
        int pixels = Arrays.stream(plates)
                .mapToInt(plate -> plate.colours.length)
                .max()
                .orElseThrow();
        int coarsest = (int) Math.max(0, Math.round(Math.log((double) pixels / COARSEST_PIXELS) / Math.log(4)));
        int finest = hints.isEmpty() ? 0 : Math.min(1, coarsest);
        Vec3[] gains = new Vec3[views];
        Arrays.fill(gains, Colours.WHITE);
        DepthMap[] maps = new DepthMap[views];
        try (Reporter.Progress progress = reporter.begin("Matching the still scene", coarsest - finest + 1)) {
            for (int level = coarsest; ; level--) {
                ImagePyramid[] scaled = new ImagePyramid[views];
                for (int view = 0; view < views; view++) {
                    scaled[view] = plates[view].level(level);
                    Projection lens = scaled[view].lens;
                    int stride = (int) Math.max(2, Math.ceil(Math.sqrt((double) lens.width * lens.height / MAX_NODES)));
                    maps[view] = level == coarsest ? new DepthMap(lens, stride) : maps[view].resampled(lens, stride);
                    if (level == coarsest) {
                        maps[view].startAt(hints);
                    }
                }
                Stereo stereo = new Stereo(footage, scaled, maps, gains);
                int sweeps = level == coarsest ? 6 : 2;
                long levelSeed = seed * 16 + level;
                for (int round = level == coarsest && hints.isEmpty() ? 0 : 1; round < 2; round++) {
                    long roundSeed = 2 * levelSeed + round;
                    workers.forEach(
                            views,
                            (view, worker) -> stereo.matcher(
                                            view, PATCH_RADIUS, (x, y, random) -> range.draw(random), roundSeed)
                                    .run(stereo.wantedNodes(view), sweeps));
                    stereo.crossCheck(workers);
                    stereo.balanceColours();
                    HoleFiller.fill(stereo, workers);
                }
                progress.advanceTo(coarsest - level + 1, "");
                if (level == finest) {
                    return stereo;
                }
            }
        }
    }
}
