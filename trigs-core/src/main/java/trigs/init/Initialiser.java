package trigs.init;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.PixelMedian;
import trigs.init.hull.FalseRoom;
import trigs.init.hull.HullSurfaces;
import trigs.init.hull.Stage;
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
import trigs.init.stereo.MovingSurfaces;
import trigs.init.stereo.Stereo;
import trigs.init.stereo.StillStereo;
import trigs.init.stereo.SurfelSampler;
import trigs.init.stereo.UnseenSurfaces;
import trigs.init.stereo.VignettingFit;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.Keyframes;
import trigs.init.views.BackgroundImage;
import trigs.init.views.Buffers;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Plate;
import trigs.init.views.SideBySide;
import trigs.init.views.TrainingViews;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;

/**
 * Makes the Gaussians that training starts from, out of a capture's training pictures and any points that it has. This
 * takes the place of the paper's RoMa point cloud. docs/initialisation.md describes the stages.
 */
public final class Initialiser {
    /** The share of the budget that is seeded by default. Relocation places the rest where training finds error. */
    public static final double SEEDED_SHARE = 0.88;

    /** Stereo has failed if it gives fewer seeds than both this number and a tenth of the budget. */
    private static final int ENOUGH_SEEDS = 2000;

    /** The most surfels of the still scene that are made for each Gaussian of the budget. */
    private static final int SURFELS_PER_GAUSSIAN = 4;

    /** The memory that a median needs while it is computed, for each pixel of its view. */
    private static final int MEDIAN_BYTES_PER_PIXEL = 5 * PixelMedian.SAMPLES;

    /** A seed that no camera sees is never trained, so it must start opaque enough to hide the background. */
    private static final double UNSEEN_OPACITY = 0.98;

    /** A room that cannot be placed is put this many times as far from the stage's centre as the farthest camera. */
    private static final double BALL_MARGIN = 1.1;

    private Initialiser() {}

    /** Whether the cameras are so few and far apart that the subject is found by its silhouettes, and not by stereo. */
    @Internal
    public static boolean isSparse(Rig rig) {
        return Stage.ofSparse(rig).isPresent();
    }

    /** Returns from 1 to {@code budget} Gaussians, which depend on {@code seed}, and not on the number of workers. */
    public static Gaussians seed(
            Capture capture, Layout layout, int budget, long seed, Workers workers, Reporter reporter) {
        return seed(capture, layout, budget, SEEDED_SHARE, seed, workers, reporter);
    }

    /** Aims at {@code share} of the budget in place of {@link #SEEDED_SHARE}. A capture with few surfaces gives fewer seeds. */
    public static Gaussians seed(
            Capture capture, Layout layout, int budget, double share, long seed, Workers workers, Reporter reporter) {
        return seed(
                capture,
                layout,
                budget,
                new Options(share, false, TrainingViews.MAX_PIXELS, false),
                seed,
                workers,
                reporter);
    }

    /**
     * How to seed.
     *
     * @param share the share of the budget to aim at
     * @param roomPrior whether surfaces that at most one camera sees are seeded on the bounds of the room
     * @param maxPixels the most pixels that a picture has when it is matched
     * @param measureVignetting whether the seeds' layout gets the vignetting that the pictures show
     */
    public record Options(double share, boolean roomPrior, int maxPixels, boolean measureVignetting) {}

    public static Gaussians seed(
            Capture capture,
            Layout layout,
            int budget,
            Options options,
            long seed,
            Workers workers,
            Reporter reporter) {
        SeedList found = findSeeds(capture, layout, budget, options, seed, workers, reporter);
        // The keyframes are garbage by now. Collecting them before the rows are allocated lowers the peak memory.
        System.gc();
        return write(found.seeds(), found.layout(), budget, found.keyframes(), workers, reporter);
    }

    private record SeedList(List<Seed> seeds, int keyframes, Layout layout) {}

    private static SeedList findSeeds(
            Capture capture,
            Layout layout,
            int budget,
            Options options,
            long seed,
            Workers workers,
            Reporter reporter) {
        TrainingViews views = new TrainingViews(capture, options.maxPixels());
        SuppliedPoints points = new SuppliedPoints(capture);
        DepthRange range = DepthRange.of(views, points.first());

        // The still scene is matched in each camera's picture of the empty room.
        Stage stage = Stage.ofSparse(views.rig).orElse(null);
        Plate[] plates = plates(views, stage != null, workers, reporter);
        BackgroundImage[] medians = Arrays.stream(plates).map(Plate::background).toArray(BackgroundImage[]::new);
        ImagePyramid[] images =
                Arrays.stream(medians).map(BackgroundImage::image).toArray(ImagePyramid[]::new);
        // One moving camera may see the scene change, so its matches say little of the room.
        boolean singleCameraClip = views.rig.frames() > 1 && !views.rig.isMultiViewVideo();
        boolean inRoom = options.roomPrior() && !singleCameraClip;
        Stereo stereo = StillStereo.solve(views, images, points.first(), range, inRoom, seed, workers, reporter);
        if (stage != null && FalseRoom.hidesSubject(stage, views, plates, stereo.maps)) {
            reporter.note(
                    "The cameras share too little of the room to place it, so it is drawn on a ball around them.");
            stereo.clearBall(stage.centre(), BALL_MARGIN * stage.radius());
        }
        BackgroundImage[] backgrounds = new BackgroundImage[medians.length];
        workers.forEach(
                medians.length,
                (view, worker) ->
                        backgrounds[view] = stage != null ? medians[view] : BackgroundRepair.of(view, medians, stereo));

        // What moves is matched and tracked at keyframes.
        MovingSurfaces surfaces = stage == null
                ? new MovingStereo(views, backgrounds, stereo, range)
                : new HullSurfaces(stage, plates, stereo);
        Keyframes reconstruction = new Keyframes(views, backgrounds, surfaces, points, budget);
        List<Keyframe> keyframes =
                views.rig.isMultiViewVideo() ? reconstruction.reconstruct(seed, workers, reporter) : List.of();
        Lifetimes.measure(keyframes, reconstruction.gapSeconds(), layout, workers);
        List<Surfel> still = stillSurfels(views.rig, stereo, backgrounds, budget, workers);
        if (!points.first().isEmpty()) {
            List<ImagePyramid> moving = workers.map(
                    views.rig.isMultiViewVideo() ? views.count() : 0,
                    view -> backgrounds[view].maskMoving(
                            views.frame(view, views.frameAt(view, points.time()), Buffers.FRESH)));
            still.addAll(points.stillSurfels(images, moving, workers));
        }

        // The budget is spent on the still and the moving surfels.
        SplittableRandom random = new SplittableRandom(seed);
        int target = Math.max(1, (int) (options.share() * budget));
        List<Surfel> unseen =
                inRoom ? UnseenSurfaces.of(stereo, target, colour -> RaySeeds.isEmpty(views.rig, colour)) : List.of();
        List<Seed> seeds = new KeyframeSeeds(reconstruction.gapSeconds(), views.rig, layout, random, workers)
                .seeds(still, keyframes, target - unseen.size());
        if (seeds.size() < Math.max(1, Math.min(ENOUGH_SEEDS, budget / 10))
                || (singleCameraClip && seeds.size() < target / 2)) {
            reporter.note("Stereo found little to match, so seeds are scattered where the cameras look.");
            seeds.addAll(new RaySeeds(views, images).seeds(Math.max(1, target / 2 - seeds.size()), random));
        }
        unseen.forEach(surfel -> seeds.add(new Seed(
                surfel.position(),
                surfel.normal(),
                surfel.colour(),
                UNSEEN_OPACITY,
                surfel.spacing(),
                views.rig.duration() / 2,
                null)));
        if (singleCameraClip) {
            // One moving camera cannot tell still from moving, so training must be free to move any seed.
            seeds.replaceAll(each -> each.withTrainableMotion(
                    layout, random.nextDouble() * views.rig.duration(), views.rig.duration() / 3));
        }
        // A background other than black was added after the lens, so vignetting must not darken it.
        boolean measured = options.measureVignetting() && views.rig.background().equals(Vec3.ZERO);
        return new SeedList(
                seeds, keyframes.size(), measured ? layout.withVignetting(VignettingFit.of(stereo, workers)) : layout);
    }

    /** Where stereo can repair it afterwards, the median will do for a camera without a clean plate. */
    private static Plate[] plates(TrainingViews views, boolean sparse, Workers workers, Reporter reporter) {
        Plate[] plates = new Plate[views.count()];
        long bytes = MEDIAN_BYTES_PER_PIXEL * views.pixels() / views.count();
        try (Reporter.Progress progress = reporter.begin("Finding the still scene", plates.length)) {
            SideBySide.run(
                    plates.length,
                    bytes,
                    workers,
                    progress,
                    (view, buffers, team) -> plates[view] = Plate.of(views, view, sparse, buffers));
        }
        for (int view = 0; view < plates.length; view++) {
            if (plates[view].givenIsRefused()) {
                reporter.warn(
                        "The clean plate of camera " + views.feeds.get(view).name()
                                + " does not show what its footage shows, and is not used. Record it without moving the camera.");
            }
        }
        return plates;
    }

    /** Samples each piece of the still scene from the view that sees it best. */
    private static List<Surfel> stillSurfels(
            Rig rig, Stereo stereo, BackgroundImage[] backgrounds, int budget, Workers workers) {
        ImagePyramid[] images =
                Arrays.stream(backgrounds).map(BackgroundImage::image).toArray(ImagePyramid[]::new);
        SurfelSampler[] samplers = new SurfelSampler[images.length];
        int[][] bestNodes = new int[images.length][];
        workers.forEach(images.length, (view, worker) -> {
            ImagePyramid image = images[view];
            DepthMap map = stereo.maps[view];
            samplers[view] = new SurfelSampler(stereo, images, view);
            bestNodes[view] = IntStream.range(0, map.nodes())
                    .filter(node -> {
                        int pixel = image.projection.pixel(
                                image.projection.project(map.projection.eye.plus(map.ray(node))));
                        return pixel >= 0
                                && backgrounds[view].valid()[pixel]
                                && !RaySeeds.isEmpty(rig, image.colour(pixel))
                                && samplers[view].isBestView(node);
                    })
                    .toArray();
        });
        double pixels = IntStream.range(0, images.length)
                .mapToDouble(view -> bestNodes[view].length * Math.pow(samplers[view].cell(), 2))
                .sum();
        int step = (int) Math.ceil(Math.sqrt((1 + pixels) / (SURFELS_PER_GAUSSIAN * (double) budget)));
        List<List<Surfel>> found = workers.map(
                images.length,
                view -> Arrays.stream(bestNodes[view])
                        .mapToObj(node -> samplers[view].sample(node, step))
                        .flatMap(List::stream)
                        .toList());
        return found.stream().flatMap(List::stream).collect(Collectors.toCollection(ArrayList::new));
    }

    /** If there are more seeds than the budget, an evenly spaced subset is written. */
    private static Gaussians write(
            List<Seed> seeds, Layout layout, int budget, int keyframes, Workers workers, Reporter reporter) {
        Gaussians gaussians = new Gaussians(layout, Math.min(budget, seeds.size()));
        workers.forEach(workers.count(), (part, worker) -> {
            int end = (int) ((part + 1L) * gaussians.count() / workers.count());
            for (int i = (int) ((long) part * gaussians.count() / workers.count()); i < end; i++) {
                seeds.get((int) ((long) i * seeds.size() / gaussians.count())).write(gaussians, i);
            }
        });
        long still =
                IntStream.range(0, gaussians.count()).filter(gaussians::isStill).count();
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
