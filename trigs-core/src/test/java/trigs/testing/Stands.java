package trigs.testing;

import java.util.Arrays;
import java.util.List;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** Cameras that stand at given angles round the origin, in a world whose axes are askew. Angles are in degrees. */
public final class Stands {
    public static final Mat3 WORLD = Mat3.ofRotationVector(new Vec3(0.7, -1.9, 0.4));
    public static final Vec3 UP = WORLD.times(new Vec3(0, 0, 1));

    private Stands() {}

    /** A camera that looks at the origin. Its name is "c" and its azimuth. */
    public static Feed at(int azimuth, double elevation, double distance, double roll) {
        double a = Math.toRadians(azimuth);
        double e = Math.toRadians(elevation);
        Vec3 eye = WORLD.times(new Vec3(Math.cos(a) * Math.cos(e), Math.sin(a) * Math.cos(e), Math.sin(e)))
                .times(distance);
        Mat3 rolled = Mat3.ofRotationVector(new Vec3(0, 0, Math.toRadians(roll)))
                .times(Pose.lookingAt(eye, Vec3.ZERO, UP).rotation());
        return feed("c" + azimuth, Pose.at(eye, rolled));
    }

    public static Feed feed(String name, Pose pose) {
        return new Feed(name, new Camera(80, 60, 90, 90, 40, 30, pose), false, 2, 0);
    }

    /** Cameras 4 units away and 20 degrees up, at azimuths that spaces separate. */
    public static List<Feed> round(String azimuths, double roll) {
        return Arrays.stream(azimuths.split(" ", -1))
                .map(azimuth -> at(Integer.parseInt(azimuth), 20, 4, roll))
                .toList();
    }

    public static Rig rig(List<Feed> feeds) {
        return new Rig(feeds, 2, 30, Vec3.ZERO);
    }
}
