package trigs.checkpoint;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import trigs.correct.CameraReport;
import trigs.correct.RigReport;

/** The report on a corrected rig, as a checkpoint stores it. */
final class RigReportJson {
    private RigReportJson() {}

    static JsonNode toJson(RigReport report) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        json.set("calibrated", RigJson.toJson(report.calibrated()));
        ArrayNode cameras = json.putArray("cameras");
        report.cameras().forEach(camera -> cameras.add(camera.toJson()));
        return json;
    }

    static RigReport fromJson(JsonNode json) {
        return new RigReport(
                RigJson.fromJson(json.required("calibrated")),
                json.required("cameras")
                        .valueStream()
                        .map(CameraReport::fromJson)
                        .toList());
    }
}
