package trigs.inspect;

import java.util.List;
import trigs.camera.CoverageText;
import trigs.camera.Feed;
import trigs.capture.CacheSize;
import trigs.capture.CapturePlan;
import trigs.cpu.CpuBackend;
import trigs.io.Reporter;
import trigs.train.TrainSettings;

/**
 * The figures that a user needs before training on a capture: its points, and the disk and memory that training takes.
 */
public record Inspection(CapturePlan plan, long points, int clouds, CacheSize cache, int gaussians, long memoryBytes) {
    /** The memory that the JVM and FFmpeg need outside the heap. */
    private static final long RUNTIME_BYTES = 200_000_000;

    /** Reads every cloud, so that a damaged one shows now. {@code settings} must be resolved. */
    public static Inspection of(CapturePlan plan, TrainSettings settings, Reporter reporter) {
        long points =
                plan.points().stream().mapToLong(cloud -> cloud.read().count()).sum();
        CacheSize cache = plan.cacheSize();
        if (cache.missingBytes() > cache.freeBytes()) {
            reporter.warn(
                    cache.folder()
                            + ": has too little room for the frame cache. Set TRIGS_CACHE to a larger disk, or use --frames or --downscale.");
        }
        warnOfUnseenPoints(plan, reporter);
        CoverageText.warning(plan.rig()).ifPresent(reporter::warn);
        long heap = plan.rig().training().stream()
                .map(Feed::camera)
                .mapToLong(camera -> CpuBackend.trainingBytes(
                        settings.layout(), settings.gaussians(), camera.width(), camera.height()))
                .max()
                .orElse(0);
        return new Inspection(plan, points, plan.points().size(), cache, settings.gaussians(), RUNTIME_BYTES + heap);
    }

    private static void warnOfUnseenPoints(CapturePlan plan, Reporter reporter) {
        List<ColouredPoint> points = ColouredPoint.sample(plan, 500);
        long seen = points.stream()
                .filter(dot -> plan.rig().feeds().stream().anyMatch(feed -> dot.isSeenBy(feed.camera())))
                .count();
        if (2 * seen < points.size()) {
            reporter.warn(
                    plan.calibration()
                            + ": most of the supplied points lie outside every camera's view. Check that points and cameras share one world frame and unit; --out draws them.");
        }
    }
}
