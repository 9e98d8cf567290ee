package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import trigs.backend.Focus;
import trigs.image.Picture;

class MovingCellsTest {
    private static final int SIDE = 96;

    /** A grey wall, with a dark square of 8 pixels on the diagonal unless {@code corner} is negative. */
    private static Picture picture(int grey, int corner) {
        byte[] rgb = new byte[3 * SIDE * SIDE];
        for (int i = 0; i < rgb.length; i++) {
            int x = i % SIDE - corner;
            int y = i / SIDE % SIDE - corner;
            rgb[i] = (byte) (corner >= 0 && x >= 0 && x < 8 && y >= 0 && y < 8 ? 20 : grey);
        }
        return new Picture(SIDE, SIDE, rgb, null);
    }

    private static MovingCells cells(int... corners) {
        return new MovingCells(
                Arrays.stream(corners)
                        .mapToObj(corner -> BlockMeans.of(picture(120, corner)))
                        .toList(),
                6);
    }

    @Test
    void takesInWhatMovesAndLeavesOutTheWall() {
        Focus focus = cells(0, 16, 32, 48, 64).of(BlockMeans.of(picture(120, 48)));
        assertThat(focus.has(6, 6)).isTrue();
        assertThat(focus.has(2, 2)).isFalse();
    }

    @Test
    void aChangeOfExposureIsNoMotion() {
        assertThat(cells(-1, -1, -1).of(BlockMeans.of(picture(135, -1))).cells())
                .containsOnly(0);
    }

    @Test
    void anObjectThatRestsInTheMedianIsStillTakenIn() {
        assertThat(cells(16, 16, 16, 48, 64).of(BlockMeans.of(picture(120, 16))).has(2, 2))
                .isTrue();
    }
}
