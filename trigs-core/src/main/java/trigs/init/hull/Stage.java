package trigs.init.hull;

import java.util.List;
import java.util.Optional;
import trigs.api.Internal;
import trigs.camera.OpticalAxes;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.math.Median;
import trigs.math.Vec3;

/**
 * The space that a few fixed cameras surround, from directions too far apart for stereo to match a person.
 *
 * @param centre the point that the cameras look at
 * @param radius the distance from there to the farthest camera
 */
@Internal
public record Stage(Vec3 centre, double radius) {
    /** Stereo matches a person between cameras that are up to about this far apart, seen from the centre. */
    private static final double STEREO_ANGLE = Math.toRadians(30);

    /** Fewer silhouettes bound a body too loosely. */
    private static final int MIN_CAMERAS = 4;

    /** More cameras give stereo enough pairs wherever they stand, and the flaws of their silhouettes add up. */
    private static final int MAX_CAMERAS = 10;

    /** Empty unless the training cameras film video, face one point, and mostly have no neighbour that stereo can use. */
    public static Optional<Stage> ofSparse(Rig rig) {
        List<Pose> poses =
                rig.training().stream().map(feed -> feed.camera().pose()).toList();
        if (poses.size() < MIN_CAMERAS
                || poses.size() > MAX_CAMERAS
                || rig.training().stream().anyMatch(feed -> feed.frames() < 2)) {
            return Optional.empty();
        }
        return OpticalAxes.crossing(poses)
                .filter(centre ->
                        poses.stream().allMatch(pose -> pose.toCamera(centre).z() > 0))
                .filter(centre -> typicalGap(poses, centre) > STEREO_ANGLE)
                .map(centre -> new Stage(
                        centre,
                        poses.stream()
                                .mapToDouble(pose -> pose.centre().minus(centre).length())
                                .max()
                                .orElseThrow()));
    }

    /** The median angle from a camera to its nearest neighbour. */
    private static double typicalGap(List<Pose> poses, Vec3 centre) {
        List<Vec3> directions =
                poses.stream().map(pose -> pose.centre().minus(centre).unit()).toList();
        // The least angle is that of a direction with itself.
        return Median.of(directions.stream()
                .mapToDouble(own -> directions.stream()
                        .mapToDouble(other -> Math.acos(Math.min(1, own.dot(other))))
                        .sorted()
                        .skip(1)
                        .findFirst()
                        .orElseThrow()));
    }
}
