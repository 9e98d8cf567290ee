package trigs.lpips;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static trigs.metrics.ReferencePictures.expected;
import static trigs.metrics.ReferencePictures.picture;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.image.Resampler;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.metrics.Pair;
import trigs.testing.TestData;

class LpipsTest {
    private static final Workers WORKERS = new Workers(2);

    @AfterAll
    static void close() {
        WORKERS.close();
    }

    private static Pair pair(Picture render, Picture truth) {
        Pair pair = new Pair(truth.width(), truth.height(), WORKERS);
        pair.fill(Image.of(render), truth);
        return pair;
    }

    private static Lpips lpips(Weights weights, boolean unitInput, int bandFloats) {
        return new Lpips(weights, unitInput, new CpuConvolver(WORKERS), WORKERS, bandFloats);
    }

    private static void assertMatchesReference(Weights weights, String heads) {
        for (boolean unitInput : new boolean[] {false, true}) {
            String key =
                    "lpips_" + weights.backbone.label() + "_" + heads + "_heads" + (unitInput ? "_unit_input" : "");
            try (Lpips lpips = lpips(weights, unitInput, 1 << 18)) {
                for (String name : List.of("blurred", "noisy")) {
                    assertThat(lpips.distance(pair(picture(name), picture("reference"))))
                            .as(name + " " + key)
                            .isCloseTo(expected(name, key), withinPercentage(0.01));
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"ALEX", "VGG"})
    void matchesTheReferencePackageWithFormulaHeads(Backbone backbone) {
        assertMatchesReference(FormulaWeights.of(backbone, null), "formula");
    }

    @Tag("real-data")
    @ParameterizedTest
    @EnumSource(names = {"ALEX", "VGG"})
    void matchesTheReferencePackageWithThePublishedHeads(Backbone backbone) throws IOException {
        Path heads = TestData.real("lpips-heads").resolve(backbone.heads().name());
        assertThat(backbone.heads().matches(heads)).isTrue();
        assertMatchesReference(FormulaWeights.of(backbone, heads), "published");
    }

    /** The values are those of the network written out in NumPy, in float64. The sizes make pools hang over an edge. */
    @ParameterizedTest
    @CsvSource({"17, 17, 0.04810085", "61, 42, 0.05857704", "42, 61, 0.06176672"})
    void squeezeNetMatchesAPlainImplementation(int width, int height, double expected) {
        try (Lpips lpips = lpips(FormulaWeights.of(Backbone.SQUEEZE, null), false, 1 << 14)) {
            Pair pair = pair(corner(picture("noisy"), width, height), corner(picture("reference"), width, height));
            assertThat(lpips.distance(pair)).isCloseTo(expected, withinPercentage(0.01));
        }
    }

    private static Picture corner(Picture whole, int width, int height) {
        Picture part = new Picture(width, height);
        for (int i = 0; i < part.rgb().length; i++) {
            part.rgb()[i] = (byte) whole.get(i / part.pixels(), i % width, i / width % height);
        }
        return part;
    }

    /** The values are PyTorch's, in float64, with the trained weights. */
    @Tag("real-data")
    @ParameterizedTest
    @CsvSource({
        "lpips-squeeze/ex_ref.png, lpips-squeeze/ex_p0.png, 0.7110476",
        "lpips-squeeze/ex_ref.png, lpips-squeeze/ex_p1.png, 0.1479016",
        "basketball/ims/0/000000.jpg, basketball/ims/0/000005.jpg, 0.1135553"
    })
    void aTrainedSqueezeNetMatchesPyTorch(String truth, String render, double expected) throws Exception {
        Weights weights =
                new WeightFinder(TestData.real("lpips-squeeze"), true, Reporter.SILENT).find(Backbone.SQUEEZE);
        try (Lpips lpips = lpips(weights, false, 1 << 20)) {
            Pair pair = pair(PictureFiles.read(TestData.real(render)), PictureFiles.read(TestData.real(truth)));
            assertThat(lpips.distance(pair)).isCloseTo(expected, within(1e-5));
        }
    }

    @ParameterizedTest
    @EnumSource(Backbone.class)
    void givesTheSameValueWhateverTheBandsFromTheSmallestPictureUp(Backbone backbone) {
        Weights weights = FormulaWeights.of(backbone, null);
        try (Lpips whole = lpips(weights, false, 1 << 24);
                Lpips byRows = lpips(weights, false, 1)) {
            for (int side : new int[] {backbone.smallestSide, backbone.smallestSide + 21}) {
                Pair pair = pair(
                        Resampler.resize(picture("noisy"), side, side),
                        Resampler.resize(picture("reference"), side, side));
                assertThat(byRows.distance(pair)).isPositive().isCloseTo(whole.distance(pair), withinPercentage(1e-3));
            }
            Picture narrow = new Picture(backbone.smallestSide - 1, 40);
            assertThat(whole.distance(pair(narrow, narrow))).isNaN();
        }
    }
}
