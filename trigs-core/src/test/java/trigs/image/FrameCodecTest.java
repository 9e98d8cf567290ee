package trigs.image;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FrameCodecTest {
    @Test
    void isLosslessAtEverySizeAndNoiseLevel() {
        Random random = new Random(1);
        for (int trial = 0; trial < 2000; trial++) {
            int width = 1 + random.nextInt(37);
            byte[] earlier = new byte[3 * width * (1 + random.nextInt(9))];
            byte[] rgb = new byte[earlier.length];
            int texture = 1 << random.nextInt(9);
            int change = 1 << random.nextInt(9);
            for (int i = 0; i < rgb.length; i++) {
                earlier[i] = (byte) (250 + random.nextInt(texture));
                rgb[i] = (byte) (earlier[i] + random.nextInt(change) - change / 2);
            }
            byte[] reference = random.nextBoolean() ? FrameCodec.decorrelated(earlier) : null;
            byte[] stream = new byte[3 + FrameCodec.maxBytes(rgb.length)];
            int end = FrameCodec.encode(FrameCodec.decorrelated(rgb), width, reference, stream, 3);
            byte[] decoded = reference == null ? new byte[rgb.length] : reference;
            assertThat(FrameCodec.decode(Arrays.copyOf(stream, end + FrameCodec.SLACK), 3, width, decoded))
                    .isEqualTo(end);
            FrameCodec.recorrelate(decoded);
            assertThat(decoded).isEqualTo(rgb);
        }
    }

    /** The top row ends within the second run of blocks, and the last run is short and of odd length. */
    @Test
    void aPictureOfManyRunsOfBlocksComesBack() {
        Random random = new Random(3);
        int width = 4203;
        byte[] reference = new byte[3 * width];
        byte[] samples = new byte[reference.length];
        for (int i = 0; i < samples.length; i++) {
            reference[i] = (byte) random.nextInt(1 << i / 40 % 9);
            samples[i] = (byte) (reference[i] + random.nextInt(1 << i / 56 % 9));
        }
        byte[] stream = new byte[FrameCodec.maxBytes(samples.length)];
        int end = FrameCodec.encode(samples, width, reference, stream, 0);
        assertThat(FrameCodec.decode(stream, 0, width, reference)).isEqualTo(end);
        assertThat(reference).isEqualTo(samples);
    }

    @Test
    void whatDoesNotChangeCostsHalfABitASample() {
        byte[] noise = new byte[4800];
        new Random(2).nextBytes(noise);
        assertThat(FrameCodec.encode(noise, 40, noise, new byte[FrameCodec.maxBytes(4800)], 0))
                .isEqualTo(4800 / 16);
    }
}
