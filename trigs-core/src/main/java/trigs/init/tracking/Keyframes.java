package trigs.init.tracking;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import trigs.init.points.SuppliedPoints;
import trigs.init.points.Surfel;
import trigs.init.stereo.MovingStereo;
import trigs.init.views.BackgroundImage;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Reconstructs and tracks what moves, at keyframes spread evenly through the clip. */
public final class Keyframes {
    /** Keyframes come as often as the budget has this many Gaussians for each, within the limits below. */
    private static final double GAUSSIANS_A_KEYFRAME = 4000;

    private static final double SHORTEST_GAP_SECONDS = 0.1;
    private static final double LONGEST_GAP_SECONDS = 0.2;
    private static final int MAX_GAP = 10;

    /** Patches to match at a keyframe, for each Gaussian of its share of the budget. */
    private static final int NODES_PER_GAUSSIAN = 16;

    private static final int MIN_NODES = 6_000;
    private static final int MAX_NODES = 40_000;

    private final TrainingViews footage;
    private final BackgroundImage[] backdrops;
    private final MovingStereo stereo;
    private final SuppliedPoints points;
    private final Workers workers;

    /** Frames from a keyframe to the furthest that it is tracked into. */
    private final int reach;

    private final int count;

    /** Patches to match at each keyframe. */
    private final int nodes;

    public Keyframes(
            TrainingViews footage,
            BackgroundImage[] backdrops,
            MovingStereo stereo,
            SuppliedPoints points,
            int budget,
            Workers workers) {
        this.footage = footage;
        this.backdrops = backdrops;
        this.stereo = stereo;
        this.points = points;
        this.workers = workers;
        int frames = footage.rig.frames();
        double fps = footage.rig.fps();
        double affordable = frames * GAUSSIANS_A_KEYFRAME / budget;
        double wanted = Math.max(SHORTEST_GAP_SECONDS * fps, Math.min(LONGEST_GAP_SECONDS * fps, affordable));
        int gap = (int) Math.max(2, Math.min(MAX_GAP, Math.round(wanted)));
        count = (frames + gap - 1) / gap;
        reach = Math.min((gap + 1) / 2, (frames - 1) / 2);
        nodes = (int) Math.max(MIN_NODES, Math.min(MAX_NODES, (long) NODES_PER_GAUSSIAN * budget / count));
    }

    public double gapSeconds() {
        return footage.rig.frames() / footage.rig.fps() / count;
    }

    public List<Keyframe> reconstruct(long seed, Reporter reporter) {

        int frames = footage.rig.frames();
        List<Keyframe> keyframes = new ArrayList<>();
        try (Reporter.Progress progress = reporter.begin("Seeding what moves", count)) {
            for (int i = 0; i < count; i++) {
                int frame = (int) ((i + 0.5) * frames / count);
                keyframes.add(at(frame / footage.rig.fps(), seed * 100_003 + i));
                progress.advanceTo(i + 1, "");
            }
        }
        return keyframes;
    }

    private Keyframe at(double time, long seed) {
        Map<Integer, PhotometricAlignment.Instant> loaded = new HashMap<>();
        IntFunction<PhotometricAlignment.Instant> instants = offset -> loaded.computeIfAbsent(
                offset, key -> instant(offset, view -> footage.frame(view, footage.frameAt(view, time) + offset)));
        List<Surfel> surfels =
                stereo.surfels(synchronised(time, instants), points.near(time, gapSeconds() / 2), nodes, seed);
        List<SurfelCluster> solids = SurfelCluster.cover(
                surfels.stream().filter(surfel -> !surfel.isShadow()).toList());
        List<SurfelCluster> shadows =
                SurfelCluster.cover(surfels.stream().filter(Surfel::isShadow).toList());
        int frame = (int) Math.round(time * footage.rig.fps());
        int frames = Math.min(reach, Math.min(frame, footage.rig.frames() - 1 - frame));
        track(solids, instants, frames, seed);
        // A shadow slides over a texture that stays put, so it is followed in the light alone.
        track(
                shadows,
                offset -> {
                    ImagePyramid[] halved = instants.apply(offset).plates()[1];
                    return instant(offset, view -> backdrops[view].light(halved[view]));
                },
                frames,
                seed);
        for (SurfelCluster shadow : shadows) {
            // Only a shadow's outline shows motion, which is too little to give its spin.
            shadow.motion = new RigidMotion(shadow.centre, shadow.motion.velocity(), Vec3.ZERO, Vec3.ZERO);
        }
        return new Keyframe(
                time, Stream.concat(solids.stream(), shadows.stream()).toList());
    }

    private void track(
            List<SurfelCluster> patches, IntFunction<PhotometricAlignment.Instant> instants, int frames, long seed) {
        if (frames > 0 && !patches.isEmpty()) {
            new Tracker(patches, instants, frames, seed).run(footage.rig.fps(), workers);
        }
    }

    /** Each view's picture at exactly {@code time}, mixed from two frames where the camera is out of step. */
    private ImagePyramid[] synchronised(double time, IntFunction<PhotometricAlignment.Instant> instants) {
        ImagePyramid[] plates = instants.apply(0).plates()[0].clone();
        ImagePyramid[] earlier = instants.apply(-1).plates()[0];
        ImagePyramid[] later = instants.apply(1).plates()[0];
        workers.forEach(plates.length, (view, worker) -> {
            double offset = footage.offset(view, time);
            if (offset != 0) {
                plates[view] = plates[view].blended(offset < 0 ? earlier[view] : later[view], Math.abs(offset));
            }
        });
        return plates;
    }

    private PhotometricAlignment.Instant instant(int frames, IntFunction<ImagePyramid> source) {
        ImagePyramid[][] plates = new ImagePyramid[PhotometricAlignment.LEVELS][footage.views()];
        workers.forEach(footage.views(), (view, worker) -> {
            ImagePyramid plate = source.apply(view);
            for (int level = 0; level < plates.length; level++) {
                plates[level][view] = plate.level(level);
            }
        });
        return new PhotometricAlignment.Instant(frames, plates);
    }
}
