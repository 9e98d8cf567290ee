package trigs.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import trigs.eval.Metric;
import trigs.eval.Scores;
import trigs.eval.TrackScore;

/** Every figure that the results hold: its name in files, its heading, its decimals and its definition. */
enum Column {
    PSNR("PSNR", 2, "dB, data range 1, at most 100"),
    SSIM("SSIM", 4, "as 3DGS: 11x11 Gaussian window, sigma 1.5, zero padding, data range 1"),
    DSSIM1("DSSIM1", 4, "(1 - SSIM) / 2, as scikit-image: 7x7 uniform window, data range 1"),
    DSSIM2("DSSIM2", 4, "the same with data range 2"),
    LPIPS("LPIPS", 4, ""),
    PSNR_MOVING("PSNR-moving", 2, "dB, pooled over pixels more than 25/255 from their camera's median"),
    FLICKER("Flicker", 3, "RMS error of the change from one frame to the next, in 8-bit levels"),
    GAUSSIANS("Gaussians", 0, ""),
    MEGABYTES("MB", 1, "the model's values as 32-bit floats"),
    FPS("FPS", 1, "from the median time to render a held-out picture"),
    TRAINING_SECONDS("Training (s)", 0, ""),
    TRACK_ERROR(
            "Track error",
            4,
            "median over points carried for 0.25 s, in world units; a point not covered counts as infinite"),
    TRACK_TRAVEL("True travel", 4, "the median track error of standing still"),
    TRACK_COVERED("Covered", 3, "the share of those points within 3 sigma of a visible Gaussian"),
    MOVING_DURATION("Duration (s)", 3, "median temporal scale of Gaussians that move more than a pixel in 0.25 s"),
    TRACK_ERROR_1S("After 1 s", 4, "the median error of trigs track, in world units; a lost point counts as infinite"),
    TRACK_ERROR_5S("After 5 s", 4, "the same after 5 s");

    static final List<Column> QUALITY = List.of(PSNR, SSIM, DSSIM1, DSSIM2, LPIPS, PSNR_MOVING, FLICKER);
    static final List<Column> COST = List.of(GAUSSIANS, MEGABYTES, FPS, TRAINING_SECONDS);
    static final List<Column> MOTION =
            List.of(TRACK_ERROR, TRACK_TRAVEL, TRACK_COVERED, MOVING_DURATION, TRACK_ERROR_1S, TRACK_ERROR_5S);

    final String heading;
    final String definition;
    private final int decimals;

    Column(String heading, int decimals, String definition) {
        this.heading = heading;
        this.decimals = decimals;
        this.definition = definition;
    }

    String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** NaN where the entry has no such figure. */
    double of(Entry entry) {
        Scores scores = entry.scores();
        Entry.Cost cost = entry.cost();
        TrackScore tracks = entry.tracks();
        return switch (this) {
            case PSNR, SSIM, DSSIM1, DSSIM2, LPIPS, PSNR_MOVING, FLICKER -> scores.mean(Metric.valueOf(name()));
            case GAUSSIANS -> cost == null ? Double.NaN : cost.gaussians();
            case MEGABYTES -> cost == null ? Double.NaN : cost.megabytes();
            case FPS -> scores.fps();
            case TRAINING_SECONDS -> cost == null ? Double.NaN : cost.trainingSeconds();
            case TRACK_ERROR -> tracks == null ? Double.NaN : tracks.error();
            case TRACK_TRAVEL -> tracks == null ? Double.NaN : tracks.travel();
            case TRACK_COVERED -> tracks == null ? Double.NaN : tracks.covered();
            case MOVING_DURATION -> tracks == null ? Double.NaN : tracks.duration();
            case TRACK_ERROR_1S -> tracks == null ? Double.NaN : tracks.errorAfter1s();
            case TRACK_ERROR_5S -> tracks == null ? Double.NaN : tracks.errorAfter5s();
        };
    }

    /** Each scene counts once, however many runs it has. NaN unless every entry has the figure. */
    double meanOf(List<Entry> entries) {
        return entries.stream()
                .collect(Collectors.groupingBy(Entry::scene, LinkedHashMap::new, Collectors.averagingDouble(this::of)))
                .values()
                .stream()
                .mapToDouble(Double::doubleValue)
                .average()
                .orElse(Double.NaN);
    }

    String print(double value) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "-" : "inf";
        }
        return String.format(Locale.ROOT, "%." + decimals + "f", value);
    }
}
