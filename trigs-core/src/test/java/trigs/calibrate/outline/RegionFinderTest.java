package trigs.calibrate.outline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.image.Picture;
import trigs.math.Vec3;

class RegionFinderTest {
    private static final int DARK = 0;
    private static final double RADIUS = 12;

    /** Dark discs on grey, with their centres at y = 40.3. */
    private static Picture discs(double... xs) {
        Picture picture = new Picture(160, 80);
        for (int i = 0; i < picture.rgb().length; i++) {
            int row = i % picture.pixels() / 160;
            double x = i % 160 + 0.5;
            double nearest = Arrays.stream(xs)
                    .map(at -> Math.hypot(x - at, row + 0.5 - 40.3))
                    .min()
                    .orElse(99);
            picture.rgb()[i] = (byte) (30 + 120 * Math.max(0, Math.min(1, nearest - RADIUS + 0.5)));
        }
        return picture;
    }

    private static List<Region> dark(Picture background, Picture frame) {
        return new RegionFinder(background)
                .find(frame).stream().filter(region -> region.kind() == DARK).toList();
    }

    @Test
    void aMovingDiscIsTracedToPartOfAPixelAndAStillOneBesideItIsNot() {
        List<Region> found = dark(discs(90), discs(60.6, 90));

        assertThat(found).hasSize(1);
        Vec3 centre = new Vec3(60.6, 40.3, 1);
        assertThat(found.get(0).centre().minus(centre).length()).isLessThan(0.15);
        for (int corner = 0; corner < Region.CORNERS; corner++) {
            assertThat(found.get(0).corner(corner).minus(centre).length()).isCloseTo(RADIUS, within(0.6));
            assertThat(found.get(0).isFirm(corner)).isTrue();
        }
    }

    @Test
    void whereTheBorderCutsARegionItsOutlineIsNotFirm() {
        Region cut = dark(discs(), discs(6)).get(0);

        assertThat(cut.isFirm(0)).isTrue();
        assertThat(cut.isFirm(Region.CORNERS / 2)).isFalse();
    }

    @Test
    void twoDiscsGiveTwoTrailsWithTheirSpeeds() {
        List<Trail> trails = Trail.through(IntStream.range(0, 6)
                .mapToObj(frame -> dark(discs(), discs(20 + 5 * frame, 140 - 9 * frame)))
                .toList());

        assertThat(trails).extracting(Trail::end).containsExactly(6, 6);
        assertThat(trails.stream()
                        .mapToDouble(trail -> trail.velocity(3).x())
                        .sorted()
                        .toArray())
                .containsExactly(new double[] {-9, 5}, within(0.1));
    }
}
