package trigs.init.views;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MorphologyTest {
    @ParameterizedTest
    @CsvSource({"1, 1, 1", "5, 3, 1", "64, 20, 2", "65, 20, 1", "200, 30, 3"})
    void cleansAsCountingEveryWindowDoes(int width, int height, int radius) {
        SplittableRandom random = new SplittableRandom(width);
        boolean[] mask = new boolean[width * height];
        for (int i = 0; i < mask.length; i++) {
            mask[i] = random.nextInt(5) == 0;
        }
        boolean[] grown = windows(windows(mask, width, 1, true, 4), width, radius, true, 1);
        boolean[] expected = windows(grown, width, radius, false, 1);

        Morphology.clean(mask, width, radius);

        assertThat(mask).isEqualTo(expected);
    }

    /** A pixel becomes {@code value} if at least {@code needed} pixels of its window are. */
    private static boolean[] windows(boolean[] mask, int width, int radius, boolean value, int needed) {
        boolean[] result = new boolean[mask.length];
        for (int i = 0; i < mask.length; i++) {
            int count = 0;
            for (int y = Math.max(0, i / width - radius); y <= i / width + radius && y < mask.length / width; y++) {
                for (int x = Math.max(0, i % width - radius); x <= i % width + radius && x < width; x++) {
                    count += mask[y * width + x] == value ? 1 : 0;
                }
            }
            result[i] = (count >= needed) == value;
        }
        return result;
    }
}
