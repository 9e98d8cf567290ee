package trigs.checkpoint;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import trigs.correct.CameraReport;
import trigs.correct.RigReport;

/** The report on a corrected rig, as a checkpoint stores it. */
final class RigReportJson {
    private RigReportJson() {}

    static JsonNode toJson(RigReport report) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        json.set("calibrated", RigJson.toJson(report.calibrated()));
        ArrayNode cameras = json.putArray("cameras");
        for (CameraReport camera : report.cameras()) {
            ArrayNode findings = cameras.addObject()
                    .put("name", camera.name())
                    .put("turned_degrees", camera.turnedDegrees())
                    .put("moved", camera.moved())
                    .put("focal_percent", camera.focalPercent())
                    .put("principal_pixels", camera.principalPixels())
                    .put("late_frames", camera.lateFrames())
                    .put("exposure_percent", camera.exposurePercent())
                    .put("weight", camera.weight())
                    .putArray("findings");
            camera.findings().forEach(findings::add);
        }
        return json;
    }

    static RigReport fromJson(JsonNode json) {
        List<CameraReport> cameras = new ArrayList<>();
        for (JsonNode camera : json.required("cameras")) {
            cameras.add(new CameraReport(
                    camera.required("name").asText(),
                    camera.required("turned_degrees").asDouble(),
                    camera.required("moved").asDouble(),
                    camera.required("focal_percent").asDouble(),
                    camera.required("principal_pixels").asDouble(),
                    camera.required("late_frames").asDouble(),
                    camera.required("exposure_percent").asDouble(),
                    camera.required("weight").asDouble(),
                    camera.required("findings")
                            .valueStream()
                            .map(JsonNode::asText)
                            .toList()));
        }
        return new RigReport(RigJson.fromJson(json.required("calibrated")), cameras);
    }
}
