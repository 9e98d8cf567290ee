package trigs.camera;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import trigs.math.Vec3;

/** Writes the JSON keys of a camera that stored files and printed output share. Released formats fix these keys. */
public final class CameraFields {
    private CameraFields() {}

    /** Adds the size and the intrinsics to {@code json}, and returns it. */
    public static ObjectNode putIntrinsics(ObjectNode json, Camera camera) {
        return json.put("width", camera.width())
                .put("height", camera.height())
                .put("fx", camera.fx())
                .put("fy", camera.fy())
                .put("cx", camera.cx())
                .put("cy", camera.cy());
    }

    /** Adds {@code world_to_camera} as three rows of four, and returns the list of rows. */
    public static ArrayNode putWorldToCamera(ObjectNode json, Pose pose) {
        ArrayNode rows = json.putArray("world_to_camera");
        for (int row = 0; row < 3; row++) {
            Vec3 axis = pose.rotation().row(row);
            rows.addArray()
                    .add(axis.x())
                    .add(axis.y())
                    .add(axis.z())
                    .add(pose.translation().get(row));
        }
        return rows;
    }
}
