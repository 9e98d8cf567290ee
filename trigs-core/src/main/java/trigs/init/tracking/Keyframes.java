package trigs.init.tracking;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.init.points.SuppliedPoints;
import trigs.init.points.Surfel;
import trigs.init.stereo.MovingSurfaces;
import trigs.init.views.BackgroundImage;
import trigs.init.views.Buffers;
import trigs.init.views.SideBySide;
import trigs.init.views.TrainingViews;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Reconstructs and tracks what moves, at keyframes spread evenly through the clip. */
@Internal
public final class Keyframes {
    /** There is one keyframe for this many Gaussians of the budget, as far as the limits on the gap allow. */
    private static final double GAUSSIANS_PER_KEYFRAME = 4000;

    private static final double SHORTEST_GAP_SECONDS = 0.1;
    private static final double LONGEST_GAP_SECONDS = 0.2;

    /** The longest gap between keyframes, in the rig's frames. */
    private static final int MAX_GAP = 10;

    /** The depth map nodes to match at a keyframe, for each Gaussian of the keyframe's share of the budget. */
    private static final int NODES_PER_GAUSSIAN = 16;

    private static final int MIN_NODES = 6_000;
    private static final int MAX_NODES = 40_000;

    /** The memory that a keyframe needs while it is reconstructed, for each pixel of the views. */
    private static final int BYTES_PER_PIXEL = 50;

    private final TrainingViews views;
    private final BackgroundImage[] backgrounds;
    private final MovingSurfaces surfaces;
    private final SuppliedPoints points;

    /** A keyframe is tracked this many frames forwards and backwards. */
    private final int trackedFrames;

    private final int count;

    /** The depth map nodes to match at each keyframe, over all views. */
    private final int nodes;

    public Keyframes(
            TrainingViews views,
            BackgroundImage[] backgrounds,
            MovingSurfaces surfaces,
            SuppliedPoints points,
            int budget) {
        this.views = views;
        this.backgrounds = backgrounds;
        this.surfaces = surfaces;
        this.points = points;
        int frames = views.rig.frames();
        double fps = views.rig.fps();
        double affordableGap = frames * GAUSSIANS_PER_KEYFRAME / budget;
        double preferredGap = Math.max(SHORTEST_GAP_SECONDS * fps, Math.min(LONGEST_GAP_SECONDS * fps, affordableGap));
        int gap = (int) Math.max(2, Math.min(MAX_GAP, Math.round(preferredGap)));
        count = (frames + gap - 1) / gap;
        trackedFrames = Math.min((gap + 1) / 2, (frames - 1) / 2);
        nodes = (int) Math.max(MIN_NODES, Math.min(MAX_NODES, (long) NODES_PER_GAUSSIAN * budget / count));
    }

    public double gapSeconds() {
        return views.rig.frames() / views.rig.fps() / count;
    }

    public List<Keyframe> reconstruct(long seed, Workers workers, Reporter reporter) {
        Keyframe[] keyframes = new Keyframe[count];
        try (Reporter.Progress progress = reporter.begin("Seeding what moves", count)) {
            SideBySide.run(count, BYTES_PER_PIXEL * views.pixels(), workers, progress, (i, buffers, team) -> {
                int frame = (int) ((i + 0.5) * views.rig.frames() / count);
                keyframes[i] = at(frame / views.rig.fps(), seed * 100_003 + i, buffers, team);
            });
        }
        return List.of(keyframes);
    }

    private Keyframe at(double time, long seed, Buffers buffers, Workers workers) {
        KeyframePictures pictures = new KeyframePictures(views, time, buffers, workers);
        List<Surfel> surfels =
                surfaces.surfels(pictures.synchronised(), points.near(time, gapSeconds() / 2), nodes, seed, workers);
        List<SurfelCluster> solids = SurfelCluster.cover(
                surfels.stream().filter(surfel -> !surfel.isShadow()).toList());
        List<SurfelCluster> shadows =
                SurfelCluster.cover(surfels.stream().filter(Surfel::isShadow).toList());
        int frame = (int) Math.round(time * views.rig.fps());
        int frames = Math.min(trackedFrames, Math.min(frame, views.rig.frames() - 1 - frame));
        List<SurfelCluster> clusters =
                Stream.concat(solids.stream(), shadows.stream()).toList();
        long tracked = TrackedViews.choose(clusters, views.count());
        track(solids, offset -> pictures.after(offset, tracked), frames, seed, workers);
        // A shadow slides over a still texture, so it is tracked in the ratio of the frame to the background.
        track(shadows, offset -> pictures.ratiosAfter(offset, tracked, backgrounds), frames, seed, workers);
        for (SurfelCluster shadow : shadows) {
            // Only a shadow's outline shows motion, which is too little to give its spin.
            shadow.motion = new RigidMotion(shadow.centre, shadow.motion.velocity(), Vec3.ZERO, Vec3.ZERO);
        }
        return new Keyframe(time, clusters);
    }

    private void track(
            List<SurfelCluster> clusters, IntFunction<FrameSet> frameSets, int frames, long seed, Workers workers) {
        if (frames > 0 && !clusters.isEmpty()) {
            new Tracker(clusters, frameSets, frames, seed).run(views.rig.fps(), workers);
        }
    }
}
