package trigs.image;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import trigs.math.Median;

class PixelMedianTest {
    @Test
    void givesTheMedianOfAnyNumberOfFrames() {
        SplittableRandom random = new SplittableRandom(1);
        for (int count = 1; count <= 35; count++) {
            List<float[]> frames = Stream.generate(() -> {
                        float[] values = new float[500];
                        for (int i = 0; i < values.length; i++) {
                            values[i] = random.nextInt(40) / 7f;
                        }
                        return values;
                    })
                    .limit(count)
                    .toList();
            float[] expected = new float[500];
            for (int i = 0; i < expected.length; i++) {
                int pixel = i;
                expected[i] = (float) Median.upper(frames.stream().mapToDouble(frame -> frame[pixel]), -1);
            }

            assertThat(PixelMedian.of(frames)).isEqualTo(expected);
        }
    }

    @Test
    void theMeanLeavesOutWhatIsFarFromTheMedian() {
        List<float[]> frames = List.of(new float[] {90}, new float[] {4}, new float[] {5}, new float[] {0});

        assertThat(PixelMedian.meanNear(frames, 1)).containsExactly(4.5f);
    }

    @Test
    void framesAreSampledEvenly() {
        assertThat(PixelMedian.sampledFrames(3)).containsExactly(0, 1, 2);
        assertThat(PixelMedian.sampledFrames(210)).hasSize(21).startsWith(5, 15).endsWith(205);
    }
}
