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

    /**
     * @param jitter by how many seconds the picture's time may be off. A rolling shutter or a webcam's clock shifts a
     *     moving board along its path, and that shift must not count as many independent errors.
     * @param noise the marks' standard deviation, as a multiple of that of a board's corner
     */
    public record Sight(int camera, List<Mark> marks, double jitter, double noise) {
        public Sight withMarks(List<Mark> others) {
            return new Sight(camera, others, jitter, noise);
        }
    }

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

    /**
     * How many seconds later a sight would fit best.
     *
     * @param restraint the marks' noise over the deviation of the answer's prior, in pixels a second
     */
    public double lag(Pose board, Sight sight, double restraint) {
        double along = 0;
        double square = restraint * restraint;
        for (Mark mark : sight.marks) {
            Vec3 seen = cameras.get(sight.camera).project(board.toCamera(mark.point));
            along += mark.speedX * (seen.x() - mark.x) + mark.speedY * (seen.y() - mark.y);
            square += mark.speedX * mark.speedX + mark.speedY * mark.speedY;
        }
        return along / square;
    }

    /** The scene with each sight moved along its path by as much as its jitter explains. */
    public BoardScene steadied(double noise) {
        return new BoardScene(
                cameras,
                stances.stream()
                        .map(stance -> new Stance(
                                stance.pose,
                                stance.sights.stream()
                                        .map(sight -> later(sight, lag(stance.pose, sight, noise / sight.jitter)))
                                        .toList()))
                        .toList());
    }

    private static Sight later(Sight sight, double seconds) {
        return sight.withMarks(sight.marks.stream()
                .map(m -> new Mark(m.point, m.x + seconds * m.speedX, m.y + seconds * m.speedY, m.speedX, m.speedY))
                .toList());
    }

    /** The reprojection errors of all sights. */
    public DoubleStream errors() {
        return stances.stream()
                .flatMapToDouble(stance -> stance.sights.stream().flatMapToDouble(sight -> errors(stance.pose, sight)));
    }
}
