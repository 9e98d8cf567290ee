package trigs.init;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.init.points.SuppliedPoints;
import trigs.init.points.Surfel;
import trigs.init.seeding.KeyframeSeeds;
import trigs.init.seeding.Lifetimes;
import trigs.init.seeding.RaySeeds;
import trigs.init.seeding.Seed;
import trigs.init.stereo.BackgroundRepair;
import trigs.init.stereo.DepthMap;
import trigs.init.stereo.DepthRange;
import trigs.init.stereo.MovingStereo;
import trigs.init.stereo.Stereo;
import trigs.init.stereo.StillStereo;
import trigs.init.stereo.SurfelSampler;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.Keyframes;
import trigs.init.views.BackgroundImage;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;

/** Makes the Gaussians that training starts from, out of a capture's training pictures and any points that it has. */
public final class Initialiser {
    /** The share of the budget that is seeded by default. Relocation places the rest where training finds error. */
    public static final double SEEDED_SHARE = 0.88;

    /** With fewer seeds than this, or than a tenth of the budget, stereo has failed. */
    private static final int ENOUGH_SEEDS = 2000;

    /** At most this many candidates of the still scene are made for each Gaussian of the budget. */
    private static final int SURFELS_PER_GAUSSIAN = 4;

    /** Each median under way holds some twenty frames in memory. */
    private static final int MEDIANS_AT_ONCE = 8;

    private Initialiser() {}

    /** At least one and at most {@code budget} Gaussians, the same for the same seed on any number of workers. */
    public static Gaussians seed(
            Capture capture, Layout layout, int budget, long seed, Workers workers, Reporter reporter) {
        return seed(capture, layout, budget, SEEDED_SHARE, seed, workers, reporter);
    }

    /** The same, but aiming at {@code share} of the budget. A capture with few surfaces gives fewer seeds. */
    public static Gaussians seed(
            Capture capture, Layout layout, int budget, double share, long seed, Workers workers, Reporter reporter) {
        Sown sown = sow(capture, layout, budget, share, seed, workers, reporter);
        // The keyframes grow with the clip. Collected now, they leave their memory to the rows.
        System.gc();
        return write(sown.seeds(), layout, budget, sown.keyframes(), reporter);
    }

    private record Sown(List<Seed> seeds, int keyframes) {}

    private static Sown sow(
            Capture capture, Layout layout, int budget, double share, long seed, Workers workers, Reporter reporter) {
        TrainingViews footage = new TrainingViews(capture);
        SuppliedPoints points = new SuppliedPoints(capture);
        DepthRange range = DepthRange.of(footage, points.first());
        BackgroundImage[] medians = backdrops(footage, workers, reporter);
        ImagePyramid[] plates =
                Arrays.stream(medians).map(BackgroundImage::plate).toArray(ImagePyramid[]::new);
        Stereo stereo = StillStereo.solve(footage, plates, points.first(), range, seed, workers, reporter);
        BackgroundImage[] backdrops = new BackgroundImage[medians.length];
        workers.forEach(medians.length, (view, worker) -> backdrops[view] = BackgroundRepair.of(view, medians, stereo));
        Keyframes schedule = new Keyframes(
                footage,
                backdrops,
                new MovingStereo(footage, backdrops, stereo, range, workers),
                points,
                budget,
                workers);
        List<Keyframe> keyframes = footage.isVideo() ? schedule.reconstruct(seed, reporter) : List.of();
        Lifetimes.measure(keyframes, schedule.gapSeconds(), layout, workers);
        List<Surfel> still = stillSurfels(footage.rig, stereo, backdrops, budget, workers);
        if (!points.first().isEmpty()) {
            List<ImagePyramid> moving = IntStream.range(0, footage.isVideo() ? footage.views() : 0)
                    .mapToObj(view -> backdrops[view].moving(footage.frame(view, footage.frameAt(view, points.time()))))
                    .toList();
            still.addAll(points.stillSurfels(plates, moving));
        }

        SplittableRandom random = new SplittableRandom(seed);
        int target = Math.max(1, (int) (share * budget));
        List<Seed> seeds =
                new KeyframeSeeds(schedule.gapSeconds(), footage.rig, random, workers).seeds(still, keyframes, target);
        boolean unseparated = footage.rig.frames() > 1 && !footage.isVideo();
        if (seeds.size() < Math.max(1, Math.min(ENOUGH_SEEDS, budget / 10))
                || (unseparated && seeds.size() < target / 2)) {
            reporter.note("Stereo found little to match, so seeds are scattered where the cameras look.");
            seeds.addAll(new RaySeeds(footage, plates).seeds(Math.max(1, target / 2 - seeds.size()), random));
        }
        if (unseparated) {
            seeds.replaceAll(
                    each -> each.freed(random.nextDouble() * footage.rig.duration(), footage.rig.duration() / 3));
        }
        return new Sown(seeds, keyframes.size());
    }

    private static BackgroundImage[] backdrops(TrainingViews footage, Workers workers, Reporter reporter) {
        BackgroundImage[] backdrops = new BackgroundImage[footage.views()];
        AtomicInteger done = new AtomicInteger();
        try (Reporter.Progress progress = reporter.begin("Finding the still scene", backdrops.length)) {
            workers.forEach(MEDIANS_AT_ONCE, (first, worker) -> {
                for (int view = first; view < backdrops.length; view += MEDIANS_AT_ONCE) {
                    backdrops[view] = BackgroundImage.of(footage, view);
                    progress.advanceTo(done.incrementAndGet(), "");
                }
            });
        }
        return backdrops;
    }

    private static List<Surfel> stillSurfels(
            Rig rig, Stereo stereo, BackgroundImage[] backdrops, int budget, Workers workers) {
        ImagePyramid[] plates =
                Arrays.stream(backdrops).map(BackgroundImage::plate).toArray(ImagePyramid[]::new);
        SurfelSampler[] samplers = new SurfelSampler[plates.length];
        int[][] owned = new int[plates.length][];
        workers.forEach(plates.length, (view, worker) -> {
            ImagePyramid plate = plates[view];
            DepthMap map = stereo.maps[view];
            samplers[view] = new SurfelSampler(stereo, plates, view);
            owned[view] = IntStream.range(0, map.nodes())
                    .filter(node -> {
                        int pixel = plate.lens.pixel(plate.lens.project(map.lens.eye.plus(map.ray(node))));
                        return pixel >= 0
                                && backdrops[view].valid()[pixel]
                                && !RaySeeds.isEmpty(rig, plate.colour(pixel))
                                && samplers[view].owns(node);
                    })
                    .toArray();
        });
        double pixels = IntStream.range(0, plates.length)
                .mapToDouble(view -> owned[view].length * Math.pow(samplers[view].cell(), 2))
                .sum();
        int step = (int) Math.ceil(Math.sqrt((1 + pixels) / (SURFELS_PER_GAUSSIAN * (double) budget)));
        List<List<Surfel>> found = new ArrayList<>(Collections.nCopies(plates.length, List.of()));
        workers.forEach(
                plates.length,
                (view, worker) -> found.set(
                        view,
                        Arrays.stream(owned[view])
                                .mapToObj(node -> samplers[view].sample(node, step))
                                .flatMap(List::stream)
                                .toList()));
        return found.stream().flatMap(List::stream).collect(Collectors.toCollection(ArrayList::new));
    }

    private static Gaussians write(List<Seed> seeds, Layout layout, int budget, int keyframes, Reporter reporter) {
        Gaussians gaussians = new Gaussians(layout, Math.min(budget, seeds.size()));
        int still = 0;
        for (int i = 0; i < gaussians.count(); i++) {
            seeds.get((int) ((long) i * seeds.size() / gaussians.count())).write(gaussians, i);
            still += gaussians.isStill(i) ? 1 : 0;
        }
        String source = keyframes > 0 ? String.format(Locale.ROOT, " from %,d keyframes", keyframes) : "";
        reporter.note(String.format(
                Locale.ROOT,
                "Seeded %,d still Gaussians and %,d moving ones%s.",
                still,
                gaussians.count() - still,
                source));
        return gaussians;
    }
}
