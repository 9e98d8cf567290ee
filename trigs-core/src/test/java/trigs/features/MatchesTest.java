package trigs.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.demo.DemoCapture;
import trigs.features.NearestNeighbours.Pair;
import trigs.image.Orientation;
import trigs.image.Picture;

class MatchesTest {
    private static final DemoCapture ROOM = new DemoCapture(9, 240, 180, 12);
    private static final List<Feed> FEEDS = ROOM.rig().feeds().subList(0, 3);
    private static final List<Features> FEATURES = FEEDS.stream()
            .map(feed -> Features.pooled(
                    IntStream.of(0, 5, 11).mapToObj(n -> ROOM.picture(feed, n)).toList(), 1000, 100))
            .toList();

    private static LensCamera camera(int number) {
        return LensCamera.of(FEEDS.get(number).camera());
    }

    @Test
    void verifiedMatchesAgreeWithTheTrueCamerasAndNotWithOthers() {
        Matches matches = Matches.between(FEATURES, 0, 1).verified(1);
        Camera first = FEEDS.get(0).camera();

        assertThat(matches.count()).isGreaterThan(60);
        assertThat(matches.list()).anyMatch(match -> match.first().instant() >= 0);
        assertThat(matches.agreeing(camera(0), camera(1), 1).count()).isGreaterThan(matches.count() * 9 / 10);
        assertThat(Arrays.stream(matches.epipolarErrors(first, FEEDS.get(2).camera()))
                        .filter(error -> error < 1))
                .hasSizeLessThan(matches.count() / 3);
    }

    @Test
    void aQuarterTurnOfThePictureMovesEachFeatureWithIt() {
        Picture picture = ROOM.picture(FEEDS.get(0), 0);
        Picture turned = Orientation.of(true, false, true).apply(picture);

        Matches matches = Matches.between(List.of(Features.detect(picture, 500), Features.detect(turned, 500)), 0, 1);

        assertThat(matches.list())
                .filteredOn(match ->
                        Math.abs(match.second().x() - (180 - match.first().y())) < 0.05
                                && Math.abs(match.second().y() - match.first().x()) < 0.05)
                .hasSizeGreaterThan(Math.max(100, matches.count() * 3 / 4));
    }

    @Test
    void invalidPixelsAndBlankPicturesGiveNoFeatures() {
        Picture picture = ROOM.picture(FEEDS.get(0), 0);

        assertThat(Features.detect(new Picture(240, 180, picture.rgb(), new byte[240 * 180]), 500)
                        .count())
                .isZero();
        assertThat(Features.detect(new Picture(240, 180), 500).count()).isZero();
        assertThat(Features.detect(new Picture(1, 1), 500).count()).isZero();
    }

    @Test
    void theRelativePoseIsTheTrueOne() {
        Pose found = TwoViews.relativePose(Matches.between(FEATURES, 0, 1).list(), camera(0), camera(1), 1)
                .orElseThrow();

        Pose first = camera(0).pose();
        Pose second = camera(1).pose();
        assertThat(found.translation().dot(second.toCamera(first.centre()).unit()))
                .isGreaterThan(0.99);
        assertThat(found.forward().dot(first.rotation().times(second.forward())))
                .isCloseTo(1, within(1e-3));
    }

    @Test
    void tracksJoinThreeCameras() {
        List<LensCamera> cameras = List.of(camera(0), camera(1), camera(2));
        List<Matches> pairs = List.of(Matches.between(FEATURES, 0, 1), Matches.between(FEATURES, 1, 2));

        Bundle bundle = new Bundle(cameras, Triangulation.triangulate(pairs, cameras, 1));

        assertThat(bundle.tracks())
                .filteredOn(track -> track.observations().size() == 3)
                .hasSizeGreaterThan(20);
        assertThat(bundle.medianError()).isLessThan(0.2);
    }

    @Test
    void nearestNeighboursAreFoundAtLengthsThatFillNoTile() {
        Random random = new Random(1);
        List<Feature> all = IntStream.range(0, 37)
                .mapToObj(i -> {
                    float[] descriptor = new float[Descriptors.LENGTH];
                    random.ints(0, descriptor.length).distinct().limit(16).forEach(k -> descriptor[k] = 0.25f);
                    return new Feature(i, 0, 1, 0, descriptor);
                })
                .toList();

        assertThat(NearestNeighbours.mutual(all.subList(30, 37), all, 0.8))
                .containsExactlyElementsOf(IntStream.range(0, 7)
                        .mapToObj(i -> new Pair(i, 30 + i, 0))
                        .toList());
    }
}
