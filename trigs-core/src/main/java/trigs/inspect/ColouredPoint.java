package trigs.inspect;

import java.util.ArrayList;
import java.util.List;
import trigs.camera.Camera;
import trigs.capture.CapturePlan;
import trigs.capture.PointCloud;
import trigs.math.Vec3;

/** One supplied point, and its colour as 0xRRGGBB. */
record ColouredPoint(Vec3 position, int colour) {
    private static final int UNCOLOURED = 0xb0b0b0;

    /** At most about {@code limit} points, evenly spread over the first cloud. */
    static List<ColouredPoint> sample(CapturePlan plan, int limit) {
        List<ColouredPoint> points = new ArrayList<>();
        if (!plan.points().isEmpty()) {
            PointCloud cloud = plan.points().get(0).read();
            float[] colours = cloud.colours();
            for (int i = 0; i < cloud.count(); i += Math.max(1, cloud.count() / limit)) {
                int colour = colours == null
                        ? UNCOLOURED
                        : (int) (255 * colours[3 * i]) << 16
                                | (int) (255 * colours[3 * i + 1]) << 8
                                | (int) (255 * colours[3 * i + 2]);
                points.add(new ColouredPoint(Vec3.at(cloud.positions(), 3 * i), colour));
            }
        }
        return points;
    }

    boolean isSeenBy(Camera camera) {
        Vec3 at = camera.project(position);
        return at.z() > 0 && at.x() >= 0 && at.x() < camera.width() && at.y() >= 0 && at.y() < camera.height();
    }
}
