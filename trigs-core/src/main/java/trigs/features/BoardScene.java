package trigs.features;

import java.util.List;
import java.util.stream.DoubleStream;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.math.Vec3;

/**
 * Cameras, and the places in which they see a board of known shape.
 *
 * @param delays for each camera, how many seconds later than its marks it saw the board in those places
 */
@Internal
public record BoardScene(List<LensCamera> cameras, double[] delays, List<Stance> stances) {
    /** A point of the board, where it is seen, and how fast it moves there in pixels a second. */
    public record Mark(Vec3 point, double x, double y, double speedX, double speedY) {}

    public record Sight(int camera, List<Mark> marks) {}

    /** The board at one instant. {@code pose} takes a point of the board to the world, by its {@code toCamera}. */
    public record Stance(Pose pose, List<Sight> sights) {}

    public BoardScene(List<LensCamera> cameras, List<Stance> stances) {
        this(cameras, new double[cameras.size()], stances);
    }

    /** The reprojection errors of a sight in pixels, without the delay. */
    public DoubleStream errors(Pose board, Sight sight) {
        LensCamera camera = cameras.get(sight.camera);
        return sight.marks.stream().mapToDouble(mark -> camera.error(board.toCamera(mark.point), mark.x, mark.y));
    }

    /** The reprojection errors of all sights. */
    public DoubleStream errors() {
        return stances.stream()
                .flatMapToDouble(stance -> stance.sights.stream().flatMapToDouble(sight -> errors(stance.pose, sight)));
    }
}
