package trigs.correct;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/**
 * How far one training camera was corrected.
 *
 * @param moved in the capture's units
 * @param focalPercent above zero for a longer focal length than the calibration's
 * @param principalPixels how far the principal point moved, in the training pictures
 * @param lateFrames how long after their stated times its pictures were taken
 * @param exposurePercent the most that its gain departed from its mean
 * @param weight of its pictures in the loss, from 0 to 1
 * @param findings why the camera is suspect, each as words that follow its name
 */
public record CameraReport(
        String name,
        double turnedDegrees,
        double moved,
        double focalPercent,
        double principalPixels,
        double lateFrames,
        double exposurePercent,
        double weight,
        List<String> findings) {
    public CameraReport {
        findings = List.copyOf(findings);
    }

    public boolean suspect() {
        return !findings.isEmpty();
    }

    /** A suspect camera's findings as a sentence, such as "0007 was turned by 3.0 degrees". */
    public String sentence() {
        return name + " " + String.join(", and ", findings);
    }

    /** The form that checkpoints store and {@code inspect} prints. */
    public JsonNode toJson() {
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("name", name)
                .put("turned_degrees", turnedDegrees)
                .put("moved", moved)
                .put("focal_percent", focalPercent)
                .put("principal_pixels", principalPixels)
                .put("late_frames", lateFrames)
                .put("exposure_percent", exposurePercent)
                .put("weight", weight);
        findings.forEach(json.putArray("findings")::add);
        return json;
    }

    /** Throws an IllegalArgumentException if a key is missing. */
    public static CameraReport fromJson(JsonNode json) {
        return new CameraReport(
                json.required("name").asText(),
                json.required("turned_degrees").asDouble(),
                json.required("moved").asDouble(),
                json.required("focal_percent").asDouble(),
                json.required("principal_pixels").asDouble(),
                json.required("late_frames").asDouble(),
                json.required("exposure_percent").asDouble(),
                json.required("weight").asDouble(),
                json.required("findings").valueStream().map(JsonNode::asText).toList());
    }
}
