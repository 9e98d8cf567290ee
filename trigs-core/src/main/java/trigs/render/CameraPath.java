package trigs.render;

import java.util.List;
import java.util.stream.IntStream;
import trigs.camera.Camera;

/** Closed paths that stay where the rig saw the scene. */
public enum CameraPath {
    /** At one height: round a rig that surrounds the scene, to and fro along one that does not. */
    ORBIT,
    /** The same, while rising, falling and moving in. */
    SPIRAL;

    private static final double SPIRAL_DOLLY = 0.15;

    /** The camera at {@code phase}, from 0 to 1. */
    private Camera camera(Staging staging, double phase) {
        HomeView vantage = staging.vantage();
        ViewingBounds reach = vantage.reach();
        if (this == ORBIT) {
            return vantage.camera(reach.azimuth(phase), reach.elevation(0), reach.distance());
        }
        double inwards = SPIRAL_DOLLY * (1 - Math.cos(2 * Math.PI * phase)) / 2;
        return vantage.camera(
                reach.azimuth(reach.isRing() ? phase : 2 * phase),
                reach.elevation(-Math.cos(4 * Math.PI * phase)),
                reach.distance() * (1 - inwards));
    }

    /** Once along the path in so many frames. */
    public List<Shot> shots(Staging staging, Playback playback, int frames) {
        return IntStream.range(0, frames)
                .mapToObj(i -> Shot.numbered(i, camera(staging, (double) i / frames), playback.time(i)))
                .toList();
    }
}
