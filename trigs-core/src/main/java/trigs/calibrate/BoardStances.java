package trigs.calibrate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.camera.Pose;
import trigs.features.BoardPose;
import trigs.features.BoardScene;
import trigs.features.BoardScene.Mark;
import trigs.features.BoardScene.Sight;
import trigs.features.BoardScene.Stance;
import trigs.features.LensCamera;
import trigs.math.Mat3;

/**
 * Gathers what roughly placed cameras see of the board at the same instants.
 *
 * @param paths those of the placed cameras, by number
 * @param symmetries the rotations under which the board looks the same
 */
record BoardStances(Map<Integer, BoardPath> paths, List<Mat3> symmetries) {
    /** The most instants that are used for each camera: seen by others too, and by it alone, which shape its lens. */
    private static final int MAX_SHARED = 100;

    private static final int MAX_ALONE = 25;

    /**
     * @param offsets in seconds: true time = own time - offset
     * @param jitters for each camera, that of its {@link Sight}s
     */
    BoardScene scene(List<LensCamera> cameras, double[] offsets, double[] jitters) {
        List<List<Sight>> all = instants(offsets).stream()
                .map(time -> paths.entrySet().stream()
                        .map(path -> new Sight(
                                path.getKey(),
                                path.getValue().at(time + offsets[path.getKey()]),
                                jitters[path.getKey()],
                                1))
                        .filter(sight -> !sight.marks().isEmpty())
                        .toList())
                .toList();
        BoardScene empty = new BoardScene(cameras, List.of());
        return new BoardScene(
                cameras,
                paths.keySet().stream()
                        .flatMap(camera -> Stream.concat(
                                Spread.of(seenBy(camera, all, true), MAX_SHARED).stream(),
                                Spread.of(seenBy(camera, all, false), MAX_ALONE).stream()))
                        .distinct()
                        .flatMap(sights -> stance(empty, sights).stream())
                        .toList());
    }

    private static List<List<Sight>> seenBy(int camera, List<List<Sight>> all, boolean shared) {
        return all.stream()
                .filter(sights -> sights.size() > 1 == shared)
                .filter(sights -> sights.stream().anyMatch(sight -> sight.camera() == camera))
                .toList();
    }

    /** The true times of the cameras' pictures, thinned to about one camera's rate so that no picture counts twice. */
    private List<Double> instants(double[] offsets) {
        double apart =
                0.8 * paths.values().stream().mapToDouble(BoardPath::step).max().orElse(0);
        List<Double> instants = new ArrayList<>();
        paths.entrySet().stream()
                .flatMap(path -> path.getValue().times().stream().map(time -> time - offsets[path.getKey()]))
                .sorted()
                .forEachOrdered(time -> {
                    if (instants.isEmpty() || time > instants.get(instants.size() - 1) + apart) {
                        instants.add(time);
                    }
                });
        return instants;
    }

    /** Of the poses that single cameras give the board, the one that suits all best. */
    private Optional<Stance> stance(BoardScene scene, List<Sight> sights) {
        return sights.stream()
                .flatMap(sight -> {
                    LensCamera camera = scene.cameras().get(sight.camera());
                    return BoardPose.of(sight.marks(), camera).stream()
                            .map(own -> new Pose(
                                    camera.pose().rotation().transposed().times(own.rotation()),
                                    camera.pose().toWorld(own.translation())));
                })
                .map(pose -> new Stance(
                        pose,
                        sights.stream()
                                .map(sight -> numberedAs(scene, pose, sight))
                                .toList()))
                .min(Comparator.comparingDouble(stance -> stance.sights().stream()
                        .flatMapToDouble(sight -> scene.errors(stance.pose(), sight))
                        .sum()));
    }

    /** The sight with a symmetric board's corners numbered from the end that fits the pose. */
    private Sight numberedAs(BoardScene scene, Pose pose, Sight sight) {
        return symmetries.stream()
                .map(symmetry -> sight.withMarks(sight.marks().stream()
                        .map(m -> new Mark(symmetry.times(m.point()), m.x(), m.y(), m.speedX(), m.speedY()))
                        .toList()))
                .min(Comparator.comparingDouble(
                        turned -> scene.errors(pose, turned).sum()))
                .orElseThrow();
    }
}
