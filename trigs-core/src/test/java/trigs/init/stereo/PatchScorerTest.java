package trigs.init.stereo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.image.Picture;
import trigs.init.StampedCapture;
import trigs.init.views.Buffers;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** Two parallel cameras see the textured plane z = 2 + x / 2, whose inverse depth is 1 / 2 - (x / z) / 4. */
class PatchScorerTest {
    private static final int SIZE = 40;

    @ParameterizedTest
    @CsvSource({"20, 20", "31, 9", "25, 1", "25, 39"})
    void theTruePlaneCostsLessThanOnesHalfAPixelAway(int column, int row) {
        Rig rig = new Rig(List.of(feed("0", 0), feed("1", 0.33)), 1, 30, Vec3.ZERO);
        TrainingViews views = new TrainingViews(new StampedCapture(rig, frame -> 0, (feed, frame) -> picture(feed)));
        ImagePyramid reference = views.frame(0, 0, Buffers.FRESH);
        SourceView source = new SourceView(reference.projection, views.frame(1, 0, Buffers.FRESH), Colours.WHITE);
        DepthMap map = new DepthMap(reference.projection, 1, Buffers.FRESH);
        int node = map.node(column, row);
        PatchScorer scorer = new PatchScorer(reference);
        scorer.begin(map, node);
        float inverseDepth = 0.5f - map.x(node) / 4;
        float halfPixel = 0.5f / (0.33f * SIZE);

        float cost = scorer.cost(source, inverseDepth, -0.25f, 0, 1);

        assertThat(cost)
                .isLessThan(0.05f)
                .isLessThan(scorer.cost(source, inverseDepth + halfPixel, -0.25f, 0, 1))
                .isLessThan(scorer.cost(source, inverseDepth - halfPixel, -0.25f, 0, 1));
        assertThat(scorer.cost(source, 20 * inverseDepth, 0, 0, 1)).isEqualTo(PatchScorer.NO_MATCH);
    }

    private static Feed feed(String name, double x) {
        Pose pose = Pose.at(new Vec3(x, 0, 0), Mat3.IDENTITY);
        return new Feed(name, new Camera(SIZE, SIZE, SIZE, SIZE, SIZE / 2.0, SIZE / 2.0, pose), false, 1, 0);
    }

    private static Picture picture(Feed feed) {
        Picture picture = new Picture(SIZE, SIZE);
        double eye = feed.camera().pose().centre().x();
        for (int i = 0; i < picture.rgb().length; i++) {
            double x = (i % SIZE + 0.5) / SIZE - 0.5;
            double y = (i / SIZE % SIZE + 0.5) / SIZE - 0.5;
            double z = (2 + eye / 2) / (1 - x / 2);
            picture.rgb()[i] = (byte) (128 + 20 * Math.sin(15 * (eye + x * z)) + 10 * Math.sin(11 * y * z));
        }
        return picture;
    }
}
