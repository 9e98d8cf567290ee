package trigs.viewer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import trigs.camera.Feed;
import trigs.checkpoint.Model;
import trigs.render.CameraFileWriter;
import trigs.render.Flight;
import trigs.render.Look;
import trigs.render.Shot;
import trigs.render.Staging;
import trigs.render.TimeRange;

/** The JSON that the page asks for. */
record Answers(LiveModel live, String backend) {
    private static final int PLOTTED_LOSSES = 160;
    private static final int MAX_FLIGHT_FRAMES = 20_000;

    /** All that stays the same until the version changes. */
    JsonNode scene() {
        LiveModel.Loaded loaded = loaded();
        Model model = loaded.showing().model();
        Staging staging = loaded.showing().staging();
        TimeRange clip = staging.clip();
        ObjectNode json = CameraJson.object()
                .put("version", loaded.version())
                .put("name", model.name())
                .put("backend", backend)
                .put("gaussians", model.gaussians().count())
                .put("step", model.step())
                .put("iterations", model.settings().get("iterations"))
                .put("maxPixels", CameraJson.MAX_PIXELS);
        json.putObject("clip")
                .put("start", clip.start())
                .put("end", clip.end())
                .put("frames", clip.frames())
                .put("fps", clip.fps());
        json.setAll(Map.of(
                "up",
                CameraJson.toJson(staging.up()),
                "focus",
                CameraJson.toJson(staging.focus()),
                "home",
                CameraJson.toJson(staging.home())));
        ArrayNode cameras = json.putArray("cameras");
        for (Feed feed : loaded.showing().feeds()) {
            cameras.addObject()
                    .put("name", feed.name())
                    .put("heldOut", feed.heldOut())
                    .set("camera", CameraJson.toJson(feed.camera()));
        }
        ObjectNode scales = json.putObject("scales");
        describeScale(scales.putObject("depth"), Look.DEPTH, staging.near(), staging.far());
        describeScale(scales.putObject("speed"), Look.SPEED, 0, staging.topSpeed());
        return json;
    }

    /** What the page polls: the model's version, and the loss as means over equal stretches of steps. */
    JsonNode progress() throws IOException {
        live.refresh();
        LiveModel.Loaded loaded = live.loaded();
        ObjectNode json =
                CameraJson.object().put("name", live.name()).put("version", loaded == null ? 0 : loaded.version());
        ArrayNode losses = json.putArray("losses");
        List<Map.Entry<Integer, Double>> rows = live.lossByStep().entrySet().stream()
                .filter(row -> row.getValue() > 0 && Double.isFinite(row.getValue()))
                .toList();
        int points = Math.min(PLOTTED_LOSSES, rows.size());
        for (long point = 0; point < points; point++) {
            List<Map.Entry<Integer, Double>> stretch =
                    rows.subList((int) (point * rows.size() / points), (int) ((point + 1) * rows.size() / points));
            losses.addArray()
                    .add(stretch.get(stretch.size() - 1).getKey())
                    .add(stretch.stream()
                            .mapToDouble(Map.Entry::getValue)
                            .average()
                            .orElseThrow());
        }
        return json;
    }

    /** The path through keyframes, both as views for the page to preview and as the file that it saves. */
    JsonNode flight(JsonNode request) {
        List<Flight.Keyframe> keys = new ArrayList<>();
        for (JsonNode key : request.path("keyframes")) {
            keys.add(new Flight.Keyframe(
                    CameraJson.camera(key.path("camera")),
                    CameraJson.positive(key, "distance"),
                    CameraJson.number(key, "time")));
        }
        double frames = Math.rint(CameraJson.positive(request, "seconds")
                        * loaded().showing().staging().clip().fps())
                + 1;
        if (keys.size() < 2 || frames < 2 || frames > MAX_FLIGHT_FRAMES) {
            throw new Refusal(400, "A path has two or more keyframes, and from 2 to " + MAX_FLIGHT_FRAMES + " frames.");
        }
        List<Shot> shots = Flight.through(keys, (int) frames);
        ObjectNode json = CameraJson.object();
        ArrayNode views = json.putArray("views");
        shots.forEach(
                shot -> views.addObject().put("time", shot.time()).set("camera", CameraJson.toJson(shot.camera())));
        return json.set("file", CameraFileWriter.toJson(shots));
    }

    private LiveModel.Loaded loaded() {
        LiveModel.Loaded loaded = live.loaded();
        if (loaded == null) {
            throw new Refusal(503, "There is no checkpoint to show.");
        }
        return loaded;
    }

    private static void describeScale(ObjectNode json, Look look, double low, double high) {
        ArrayNode ramp = json.put("low", low).put("high", high).putArray("ramp");
        look.ramp().forEach(colour -> ramp.add(String.format(Locale.ROOT, "#%06x", colour)));
    }
}
