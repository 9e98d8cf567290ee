package trigs.camera;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.math.Vec3;
import trigs.testing.Stands;

class CoverageTest {
    @ParameterizedTest
    @CsvSource({
        "0 45 90 135 180 225 270 315, 360, '', true, 0",
        "0 60 120 180 240 300, 360, '', true, 0",
        "0 90 180 270, 0 0 0 0, 90 90 90 90, true, 4",
        "0 99 195 287, 0 0 0 0, 99 96 92 73, true, 4",
        "0 120 240, 0 0 0, 120 120 120, false, 3",
        "0 45 90 135 180 225 270, 270, 90, false, 1",
        "0 49 150 222, 49 0 0, 138 101 72, false, 4",
        "150 175 200 225, 75, '', false, 0",
        "0 20 40 170 180, 40 10, 130, false, 1",
        "0 30, 30, '', false, 0",
        "0 180, 0 0, 180, false, 2"
    })
    void findsArcsAndGaps(String azimuths, String trusted, String gaps, boolean ring, int missing) {
        Coverage coverage = Coverage.of(Stands.round(azimuths, 0)).orElseThrow();
        assertThat(degrees(coverage.trusted())).isEqualTo(trusted);
        assertThat(degrees(coverage.gaps())).isEqualTo(gaps);
        assertThat(coverage.isRing()).isEqualTo(ring);
        assertThat(coverage.missingCameras()).isEqualTo(missing);
        // The ridge term leans up towards the pictures' tops, by most of a degree for two near cameras.
        assertThat(coverage.highest()).isCloseTo(20, within(1.0));
    }

    @ParameterizedTest
    @ValueSource(doubles = {90, -90, 180, 40})
    void rolledCamerasCoverWhatLevelOnesDo(double roll) {
        assertThat(degrees(Coverage.of(Stands.round("0 90 180 270", roll))
                        .orElseThrow()
                        .gaps()))
                .isEqualTo("90 90 90 90");
        Coverage arc = Coverage.of(Stands.round("0 30 60 90 120", roll)).orElseThrow();
        // An arc's plane is found only roughly without level cameras.
        assertThat(arc.trusted())
                .singleElement()
                .satisfies(run -> assertThat(run.degrees()).isCloseTo(120, within(10.0)));
    }

    @Test
    void camerasOverheadOrOnOnePoleFillNoGap() {
        List<Feed> feeds = new ArrayList<>(Stands.round("0 90 180 270", 0));
        feeds.addAll(List.of(Stands.at(45, 85, 4, 0), Stands.at(92, 40, 4, 0)));
        Coverage coverage = Coverage.of(feeds).orElseThrow();
        assertThat(degrees(coverage.gaps())).isEqualTo("90 90 90 88");
        assertThat(coverage.highest()).isCloseTo(85, within(0.5));
    }

    @Test
    void aDomeIsTrustedAllRound() {
        Rig dome = Stands.rig(IntStream.range(0, 24)
                .mapToObj(i -> Stands.at(15 * i, 25 * (i % 4), 4, 0))
                .toList());
        assertThat(CoverageText.warning(dome)).isEmpty();
        assertThat(CoverageText.trusted(dome))
                .isEqualTo("Views can be trusted from all round the subject, at 0 to 75 degrees of elevation.");
    }

    @Test
    void parallelAndOutwardCamerasHaveNoSubjectAndNoWarning() {
        List<Feed> parallel = new ArrayList<>();
        List<Feed> outward = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            Vec3 up = new Vec3(0, 0, 1);
            Vec3 out = new Vec3(Math.cos(i * Math.PI / 2), Math.sin(i * Math.PI / 2), 0);
            parallel.add(Stands.feed("p" + i, Pose.lookingAt(new Vec3(i, 0, 0), new Vec3(i, 1, 0), up)));
            outward.add(Stands.feed("o" + i, Pose.lookingAt(out, out.times(2), up)));
        }
        for (List<Feed> feeds : List.of(parallel, outward)) {
            assertThat(CoverageText.warning(Stands.rig(feeds))).isEmpty();
            assertThat(CoverageText.trusted(Stands.rig(feeds))).contains("from among the cameras");
        }
    }

    @Test
    void theWordsNameCamerasDegreesAndTheRemedy() {
        Rig rig = Stands.rig(Stands.round("0 20 40 140", 0));
        assertThat(CoverageText.warning(rig).orElseThrow())
                .contains("c40 and c140 (100 degrees)", "or film from 1 more place ")
                .doesNotContain("held-out");
        assertThat(CoverageText.trusted(rig))
                .isEqualTo("Views can be trusted only over the 40 degrees from c0 through c20 to c40"
                        + " and within 10 degrees of c140, at 20 degrees of elevation.");
    }

    @Test
    void aHeldOutCameraCoversNothingButIsSuggested() {
        List<Feed> feeds = new ArrayList<>(Stands.round("0 20 120", 0));
        feeds.add(new Feed("test", Stands.at(70, 20, 4, 0).camera(), true, 2, 0));
        assertThat(CoverageText.warning(Stands.rig(feeds)).orElseThrow())
                .contains("c20 and c120 (100 degrees)", "Train on the held-out cameras");
    }

    @Test
    void fewerThanThreeCamerasAreThinHoweverNear() {
        assertThat(CoverageText.warning(Stands.rig(Stands.round("0", 0))).orElseThrow())
                .contains("one training camera");
        assertThat(CoverageText.warning(Stands.rig(Stands.round("0 20", 0))).orElseThrow())
                .contains("two training cameras");
        assertThat(CoverageText.warning(Stands.rig(Stands.round("0 20 40", 0)))).isEmpty();
    }

    @Test
    void aMovingCameraCoversItsPathButNotWhatMoves() {
        List<Feed> walk = IntStream.range(0, 30)
                .mapToObj(i -> new Feed("f\033" + i, Stands.at(4 * i, 20, 4, 0).camera(), false, 1, i / 30.0))
                .toList();
        Rig rig = new Rig(walk, 30, 30, Vec3.ZERO);
        assertThat(CoverageText.warning(rig)).isEmpty();
        assertThat(CoverageText.trusted(rig)).contains("116 degrees from f?0 through f?15 to f?29", "What moves");
    }

    private static String degrees(List<Coverage.Arc> arcs) {
        return arcs.stream().map(arc -> "" + Math.round(arc.degrees())).collect(Collectors.joining(" "));
    }
}
