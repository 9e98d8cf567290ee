package trigs.camera;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import trigs.api.Internal;

/**
 * Finds the cameras that stand and face most like each other, and so share the most of their view. A camera is an index
 * into {@code poses}.
 *
 * @param unit the distance between centres that counts as much as 60 degrees between viewing directions
 */
@Internal
public record NearestCameras(List<Pose> poses, double unit) {
    /** Takes the distance from the given camera to the farthest one as the unit. */
    public static NearestCameras around(List<Pose> poses, int camera) {
        return new NearestCameras(
                poses,
                poses.stream()
                        .mapToDouble(pose ->
                                pose.centre().minus(poses.get(camera).centre()).length())
                        .reduce(Double.MIN_NORMAL, Math::max));
    }

    /** |forward - forward'| + |centre - centre'| / unit. */
    public double distance(int first, int second) {
        Pose a = poses.get(first);
        Pose b = poses.get(second);
        return a.forward().minus(b.forward()).length()
                + a.centre().minus(b.centre()).length() / unit;
    }

    /** The other cameras, the nearest first. */
    public IntStream to(int camera) {
        return IntStream.range(0, poses.size())
                .filter(other -> other != camera)
                .boxed()
                .sorted(Comparator.comparingDouble(other -> distance(camera, other)))
                .mapToInt(Integer::intValue);
    }

    /** Each camera with its nearest {@code count}. A pair is listed once, with the lower index first. */
    public List<List<Integer>> pairs(int count) {
        return IntStream.range(0, poses.size())
                .boxed()
                .flatMap(a -> to(a).limit(count).mapToObj(b -> List.of(Math.min(a, b), Math.max(a, b))))
                .distinct()
                .toList();
    }
}
