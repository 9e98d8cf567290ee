package trigs.video;

import java.util.function.DoubleUnaryOperator;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * Turns HDR (ITU-R BT.2100) into what an ordinary BT.709 camera beside it would have recorded. HDR's reference white
 * of 203 cd/m² (ITU-R BT.2408) becomes white, and anything brighter is clipped, as that camera would clip it.
 */
enum ToneMap {
    HLG(ToneMap::hlgLight),
    PQ(ToneMap::pqLight);

    static final double REFERENCE_WHITE = 203;

    /** FFmpeg widens 8 bits to 16 by a shift, so this is its full signal. */
    private static final int FULL_SIGNAL = 255 << 8;

    /** The gamma of ITU-R BT.1886's display. */
    private static final double SDR_GAMMA = 2.4;

    private static final int LIGHT_STEPS = 1 << 16;

    /** Linear RGB to BT.709's primaries, by rows. */
    private static final float[] FROM_BT2020 = {
        1.6605f, -0.5876f, -0.0728f, -0.1246f, 1.1329f, -0.0083f, -0.0182f, -0.1006f, 1.1187f
    };

    private static final float[] FROM_P3 = {1.2249f, -0.2249f, 0, -0.0421f, 1.0421f, 0, -0.0196f, -0.0786f, 1.0983f};
    private static final float[] FROM_BT709 = {1, 0, 0, 0, 1, 0, 0, 0, 1};

    @SuppressWarnings("ImmutableEnumChecker")
    private final DoubleUnaryOperator light;

    ToneMap(DoubleUnaryOperator light) {
        this.light = light;
    }

    /**
     * The light of an HLG signal in cd/m², on a display of 1000 cd/m². The display's gamma of 1.2 is applied to each
     * channel, not to luminance. An ordinary camera's curve acts on each channel too, so the two then agree on
     * saturation.
     */
    private static double hlgLight(double signal) {
        double scene =
                signal <= 0.5 ? signal * signal / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
        return 1000 * Math.pow(scene, 1.2);
    }

    /** The light of a PQ signal in cd/m², by SMPTE ST 2084. */
    private static double pqLight(double signal) {
        double power = Math.pow(signal, 1 / 78.84375);
        return 10_000 * Math.pow(Math.max(0, power - 0.8359375) / (18.8515625 - 18.6875 * power), 1 / 0.1593017578125);
    }

    /** The tables for a stream with these primaries, by FFmpeg's number. */
    Tables tables(int primaries) {
        float[] lightOfSignal = new float[1 << 16];
        for (int signal = 0; signal < lightOfSignal.length; signal++) {
            lightOfSignal[signal] =
                    (float) (light.applyAsDouble(Math.min(1, (double) signal / FULL_SIGNAL)) / REFERENCE_WHITE);
        }
        byte[] levelOfLight = new byte[LIGHT_STEPS + 1];
        for (int step = 0; step <= LIGHT_STEPS; step++) {
            levelOfLight[step] = (byte) Math.round(255 * Math.pow((double) step / LIGHT_STEPS, 1 / SDR_GAMMA));
        }
        float[] matrix = switch (primaries) {
            case avutil.AVCOL_PRI_BT709 -> FROM_BT709;
            case avutil.AVCOL_PRI_SMPTE432 -> FROM_P3;
            default -> FROM_BT2020;
        };
        return new Tables(lightOfSignal, matrix, levelOfLight);
    }

    /** Light is in units of the reference white. */
    record Tables(float[] lightOfSignal, float[] matrix, byte[] levelOfLight) {
        /** Maps one row of 16-bit signals, [3][width], into three planes of {@code pixels} bytes from {@code start}. */
        void mapRow(char[][] signals, byte[] planes, int start, int pixels) {
            for (int x = 0; x < signals[0].length; x++) {
                float red = lightOfSignal[signals[0][x]];
                float green = lightOfSignal[signals[1][x]];
                float blue = lightOfSignal[signals[2][x]];
                for (int channel = 0; channel < 3; channel++) {
                    float mixed = matrix[3 * channel] * red
                            + matrix[3 * channel + 1] * green
                            + matrix[3 * channel + 2] * blue;
                    int step = (int) (mixed * LIGHT_STEPS + 0.5f);
                    planes[channel * pixels + start + x] = levelOfLight[Math.max(0, Math.min(LIGHT_STEPS, step))];
                }
            }
        }
    }
}
