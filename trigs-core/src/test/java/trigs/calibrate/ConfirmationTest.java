package trigs.calibrate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.calibrate.RigCalibration.Source;
import trigs.features.Bundle;
import trigs.features.LensCamera;
import trigs.features.Match;
import trigs.features.Match.Keypoint;
import trigs.features.Matches;
import trigs.math.Vec3;
import trigs.testing.TexturedRoom;

class ConfirmationTest {
    private static final List<LensCamera> CAMERAS = IntStream.range(0, 6)
            .mapToObj(number -> TexturedRoom.camera(number, 640, 480, 0.8))
            .toList();
    private static final List<Integer> ALL = List.of(0, 1, 2);

    /** The second camera sees a copy of the first one's points, {@code above} metres higher. */
    private static MatchGraph.Edge edge(int first, int second, double above) {
        Random random = new Random(1);
        List<Match> matches = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            Vec3 point = new Vec3(random.nextDouble(), random.nextDouble(), random.nextDouble());
            Vec3 a = CAMERAS.get(first).project(point);
            Vec3 b = CAMERAS.get(second).project(point.plus(TexturedRoom.UP.times(above)));
            matches.add(new Match(
                    new Keypoint(a.x(), a.y(), Keypoint.STILL, 1), new Keypoint(b.x(), b.y(), Keypoint.STILL, 1)));
        }
        return new MatchGraph.Edge(new Matches(first, second, matches), matches.size());
    }

    private static Map<Integer, String> doubts(
            boolean repeats, List<Integer> seeingMotion, Source last, double maxOffset) {
        return new Confirmation(
                        new Reconstruction(new Bundle(CAMERAS, List.of()), ALL),
                        new MatchGraph(List.of(edge(0, 1, 0), edge(1, 2, 0), edge(0, 2, repeats ? 1 : 0))),
                        seeingMotion,
                        new Offsets(new double[3], List.of(Source.PICTURES, Source.PICTURES, last)),
                        maxOffset)
                .doubts();
    }

    @Test
    void inASceneThatRepeatsItselfOnlyTheSubjectConfirmsACamera() {
        assertThat(doubts(true, ALL, Source.PICTURES, 2)).isEmpty();
        assertThat(doubts(true, ALL, Source.SOUND, 2)).containsOnlyKeys(2);
        assertThat(doubts(true, List.of(), Source.NONE, 2).get(2)).contains("repeats itself");
    }

    @Test
    void elsewhereACameraIsDoubtedOnlyIfItSeesMotionAndHasNoOffset() {
        assertThat(doubts(false, ALL, Source.NONE, 2).get(2)).contains("--max-offset");
        assertThat(doubts(false, ALL, Source.NONE, 0)).isEmpty();
        assertThat(doubts(false, ALL, Source.SOUND, 2)).isEmpty();
        assertThat(doubts(false, List.of(0, 1), Source.NONE, 2)).isEmpty();
    }

    @Test
    void aCameraThatDisagreesWithMostMatchesIsPlacedAgainUnlessAllDo() {
        List<Integer> six = List.of(0, 1, 2, 3, 4, 5);
        Reconstruction rig = new Reconstruction(new Bundle(CAMERAS, List.of()), six);
        List<MatchGraph.Edge> oneWrong = new ArrayList<>();
        List<MatchGraph.Edge> allWrong = new ArrayList<>();
        for (int second = 1; second < 6; second++) {
            for (int first = 0; first < second; first++) {
                oneWrong.add(edge(first, second, second == 5 ? 1 : 0));
                allWrong.add(edge(first, second, 1));
            }
        }

        assertThat(rig.withoutDisagreeing(new MatchGraph(oneWrong)).placed()).containsExactly(0, 1, 2, 3, 4);
        assertThat(rig.withoutDisagreeing(new MatchGraph(allWrong)).placed()).isEqualTo(six);
    }
}
