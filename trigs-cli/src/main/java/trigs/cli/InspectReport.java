package trigs.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Agreement;
import trigs.capture.CacheSize;
import trigs.inspect.Inspection;
import trigs.io.ByteSizes;
import trigs.math.Vec3;

/** An inspection as text, for a person or for a script. */
record InspectReport(Inspection inspection, Agreement agreement, List<String> warnings) {
    String json() {
        Rig rig = rig();
        ObjectNode root = JsonNodeFactory.instance
                .objectNode()
                .put("layout", inspection.plan().layout())
                .put("calibration", inspection.plan().calibration().toString())
                .put("frames", rig.frames())
                .put("fps", rig.fps())
                .put("points", inspection.points())
                .put("clouds", inspection.clouds())
                .put("memory_bytes", inspection.memoryBytes())
                .put("cache_bytes", cacheBytes())
                .put("epipolar_error", orNull(agreement.pixels()));
        warnings.forEach(root.putArray("warnings")::add);
        root.set("coverage", CoverageListing.json(rig));
        ArrayNode cameras = root.putArray("cameras");
        for (Feed feed : rig.feeds()) {
            CameraListing.json(cameras, feed, start(feed))
                    .put("epipolar_error", orNull(agreement.of(feed.name()).pixels()))
                    .put("matches", agreement.of(feed.name()).matches());
        }
        return root.toPrettyString();
    }

    String table() {
        return String.join(
                System.lineSeparator(),
                Stream.of(cameraRows(), List.of(""), summary())
                        .flatMap(List::stream)
                        .toList());
    }

    private List<String> cameraRows() {
        List<Feed> feeds = rig().feeds();
        List<String> rows = new ArrayList<>(CameraListing.rows(feeds, this::start));
        rows.set(0, format("%s %9s", rows.get(0), "error/px"));
        for (int i = 1; i < rows.size(); i++) {
            OptionalDouble error = agreement.of(feeds.get(i - 1).name()).pixels();
            rows.set(i, format("%s %9s", rows.get(i), error.isPresent() ? format("%.2f", error.getAsDouble()) : "-"));
        }
        return rows;
    }

    private List<String> summary() {
        Rig rig = inspection.plan().rig();
        CacheSize cache = inspection.cache();
        return List.of(
                format(
                        "Layout    %s, from %s",
                        inspection.plan().layout(), inspection.plan().calibration()),
                format(
                        "Cameras   %d for training, %s",
                        rig.training().size(),
                        rig.heldOut().isEmpty()
                                ? "none held out (see --test-cameras)"
                                : rig.heldOut().size() + " held out"),
                CoverageListing.row(rig),
                agreement.pairs().isEmpty()
                        ? "Agreement not measured: no two training cameras share enough matches"
                        : format(
                                "Agreement %.2f px from the epipolar lines, over %,d matches in %d pairs of cameras",
                                agreement.pixels().orElseThrow(),
                                agreement.matches(),
                                agreement.pairs().size()),
                rig.frames() == 1
                        ? "Length    1 frame, a still scene"
                        : format(
                                "Length    %,d frames at %.5g fps, %.2f s",
                                rig.frames(), rig.fps(), rig.frames() / rig.fps()),
                inspection.clouds() == 0
                        ? "Points    none; training starts by matching the pictures"
                        : format(
                                "Points    %,d in %d cloud%s",
                                inspection.points(), inspection.clouds(), inspection.clouds() == 1 ? "" : "s"),
                format(
                        "Memory    about %s to train %,d Gaussians on the CPU",
                        ByteSizes.format(inspection.memoryBytes()), inspection.gaussians()),
                cache.rawBytes() == 0
                        ? "Disk      none, for there are no pictures to train on"
                        : format(
                                "Disk      about %s of frame cache for %s of pixels; %s is cached, %s is free in %s",
                                ByteSizes.format(cacheBytes()),
                                ByteSizes.format(cache.rawBytes()),
                                ByteSizes.format(cache.storedBytes()),
                                ByteSizes.format(cache.freeBytes()),
                                cache.folder()),
                format("Warnings  %d", warnings.size()));
    }

    /** The rig in the calibration's coordinates, without the origin that training subtracts. */
    private Rig rig() {
        return inspection
                .plan()
                .rig()
                .relativeTo(Vec3.ZERO.minus(inspection.plan().origin()));
    }

    /** The time of the footage's first frame, even where that is left out because another camera started later. */
    private double start(Feed feed) {
        return feed.start() - inspection.plan().skippedSeconds(feed);
    }

    private static @Nullable Double orNull(OptionalDouble value) {
        return value.isPresent() ? value.getAsDouble() : null;
    }

    private long cacheBytes() {
        return inspection.cache().storedBytes() + inspection.cache().missingBytes();
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
