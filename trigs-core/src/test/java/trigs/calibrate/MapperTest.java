package trigs.calibrate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import trigs.camera.Pose;
import trigs.features.LensCamera;
import trigs.features.Match;
import trigs.features.Match.Keypoint;
import trigs.features.Matches;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.testing.TexturedRoom;

class MapperTest {
    private static final Pose ORIGIN = new Pose(Mat3.IDENTITY, Vec3.ZERO);

    /** Each camera's matches with the next three, of one cloud of points seen with a noise of 0.1 pixels. */
    private static MatchGraph graph(List<LensCamera> cameras) {
        Random random = new Random(1);
        List<Vec3> points = Stream.generate(
                        () -> new Vec3(random.nextDouble(-1, 1), random.nextDouble(-1, 1), random.nextDouble(-1, 1)))
                .limit(60)
                .toList();
        List<List<Keypoint>> seen = cameras.stream()
                .map(camera -> points.stream()
                        .map(camera::project)
                        .map(pixel -> new Keypoint(
                                random.nextGaussian(pixel.x(), 0.1),
                                random.nextGaussian(pixel.y(), 0.1),
                                Keypoint.STILL,
                                1))
                        .toList())
                .toList();
        List<MatchGraph.Edge> edges = new ArrayList<>();
        for (int first = 0; first < cameras.size(); first++) {
            for (int second = first + 1; second < Math.min(cameras.size(), first + 4); second++) {
                List<Keypoint> a = seen.get(first);
                List<Keypoint> b = seen.get(second);
                List<Match> matches = IntStream.range(0, points.size())
                        .mapToObj(point -> new Match(a.get(point), b.get(point)))
                        .toList();
                edges.add(new MatchGraph.Edge(new Matches(first, second, matches), matches.size()));
            }
        }
        return new MatchGraph(edges);
    }

    /** Places every camera, and checks the rotations. */
    private static Reconstruction reconstructed(List<LensCamera> truth, Set<Integer> knownLenses) {
        List<LensCamera> unplaced = IntStream.range(0, truth.size())
                .mapToObj(
                        camera -> knownLenses.contains(camera) ? truth.get(camera) : Lenses.USUAL.on(truth.get(camera)))
                .map(camera -> camera.withPose(ORIGIN))
                .toList();
        try (Workers workers = new Workers(1)) {
            Reconstruction rig = new Mapper(graph(truth), unplaced, knownLenses, workers, count -> {}).reconstruct();
            assertThat(rig.placed()).hasSameSizeAs(truth);
            double[] errors = RigAccuracy.rotationErrors(
                    rig.cameras().stream().map(LensCamera::pose).toList(),
                    truth.stream().map(LensCamera::pose).toList());
            assertThat(errors[errors.length - 1]).isLessThan(0.3);
            return rig;
        }
    }

    @Test
    void aLargeRigIsGrownWithShortTracks() {
        Reconstruction rig = reconstructed(
                IntStream.range(0, 40)
                        .mapToObj(camera -> TexturedRoom.camera(camera, 640, 480, 0.7))
                        .toList(),
                Set.of());

        assertThat(rig.tracks()).allMatch(track -> track.observations().size() <= NearPairs.partners(40) + 1);
    }

    @Test
    void knownLensesAreKeptWhileTheOthersAreFound() {
        // The first lens is one that the fisheye model would fit with smaller coefficients.
        List<LensCamera> truth = List.of(
                new LensCamera(TexturedRoom.camera(0, 640, 480, 0.5).pinhole(), -0.2, 0.04, false),
                TexturedRoom.camera(1, 640, 480, 0.7),
                TexturedRoom.camera(2, 640, 480, 1.1),
                new LensCamera(TexturedRoom.camera(3, 640, 480, 1.3).pinhole(), 0.1, 0, false),
                TexturedRoom.camera(4, 640, 480, 0.6));
        Set<Integer> known = Set.of(0, 3, 4);

        Reconstruction rig = reconstructed(truth, known);

        for (int camera : known) {
            assertThat(rig.cameras().get(camera).withPose(ORIGIN))
                    .isEqualTo(truth.get(camera).withPose(ORIGIN));
        }
    }
}
