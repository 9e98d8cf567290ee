package trigs.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import trigs.camera.Camera;
import trigs.camera.CameraFields;
import trigs.camera.Feed;
import trigs.math.Vec3;

/** The cameras as {@code inspect} lists them, for a capture and for a model alike. */
final class CameraListing {
    private CameraListing() {}

    /** Adds a camera to {@code cameras}, and returns its object. */
    static ObjectNode json(ArrayNode cameras, Feed feed, double start) {
        Camera camera = feed.camera();
        ObjectNode json = cameras.addObject().put("name", feed.name()).put("split", split(feed));
        CameraFields.putIntrinsics(json, camera).put("frames", feed.frames()).put("start", start);
        ArrayNode matrix = CameraFields.putWorldToCamera(json, camera.pose());
        matrix.addArray().add(0.0).add(0.0).add(0.0).add(1.0);
        return json;
    }

    /** A heading, and a row for each feed. */
    static List<String> rows(List<Feed> feeds, ToDoubleFunction<Feed> start) {
        int widest = feeds.stream().mapToInt(feed -> feed.name().length()).max().orElse(0);
        String lead = "%-" + Math.max(6, widest) + "s  %-5s  %9s";
        List<String> rows = new ArrayList<>();
        rows.add(String.format(Locale.ROOT, lead + " %8s %8s %8s %8s %8s %9s %9s %9s", (Object[])
                "camera split size fx fy cx cy start/s x y z".split(" ", -1)));
        for (Feed feed : feeds) {
            Camera camera = feed.camera();
            Vec3 centre = camera.pose().centre();
            rows.add(String.format(
                    Locale.ROOT,
                    lead + " %8.1f %8.1f %8.1f %8.1f %8.4f %9.3f %9.3f %9.3f",
                    printable(feed.name()),
                    split(feed),
                    camera.width() + "x" + camera.height(),
                    camera.fx(),
                    camera.fy(),
                    camera.cx(),
                    camera.cy(),
                    start.applyAsDouble(feed),
                    centre.x(),
                    centre.y(),
                    centre.z()));
        }
        return rows;
    }

    /** A control character would break a row, or command the terminal. */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", "?");
    }

    private static String split(Feed feed) {
        return feed.heldOut() ? "test" : "train";
    }
}
