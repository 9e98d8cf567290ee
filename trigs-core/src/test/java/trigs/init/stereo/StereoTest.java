package trigs.init.stereo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.image.Picture;
import trigs.init.StampedCapture;
import trigs.init.views.Buffers;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;

class StereoTest {
    @Test
    void clearingAFalseRoomKeepsTheFurnitureThatFourCamerasAgreeOn() {
        Pose pose = Pose.lookingAt(new Vec3(3, 0, 0), Vec3.ZERO, new Vec3(0, 0, 1));
        Feed feed = new Feed("0", new Camera(40, 40, 40, 40, 20, 20, pose), false, 1, 0);
        TrainingViews views = new TrainingViews(new StampedCapture(
                new Rig(List.of(feed), 1, 30, Vec3.ZERO), frame -> 0, (any, frame) -> new Picture(40, 40)));
        DepthMap map = new DepthMap(views.frame(0, 0, Buffers.FRESH).projection, 2, Buffers.FRESH);
        long[] consistent = {0b0110, 0b1110};
        for (int node = 0; node < 2; node++) {
            map.set(node, 0.5, 0, 0);
            map.verified[node] = true;
            map.consistentViews[node] = consistent[node];
        }

        new Stereo(views, null, new DepthMap[] {map}, null).clearBall(Vec3.ZERO, 4);

        assertThat(map.point(0).length()).isCloseTo(4, within(1e-4));
        assertThat(map.verified[0]).isFalse();
        assertThat(map.inverseDepth[1]).isEqualTo(0.5f);
        assertThat(map.verified[1]).isTrue();
    }
}
