package trigs.calibrate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.capture.CameraFootage;
import trigs.capture.UncalibratedRig;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.testing.TestData;

class SoundOffsetsTest {
    private static double[] noise(int seed, int... claps) {
        Random random = new Random(seed);
        float[] sound = new float[10 * SoundOffsets.SAMPLE_RATE];
        for (int i = 0; i < sound.length; i++) {
            sound[i] = (float) (0.01 * random.nextGaussian());
        }
        for (int clap : claps) {
            for (int i = 0; i < 2000; i++) {
                sound[clap + i] += (float) (0.5 * random.nextGaussian() * Math.exp(-i / 200.0));
            }
        }
        return SoundOffsets.loudnessChanges(sound);
    }

    @Test
    void videosOfOneSoundAreAlignedAndOthersAreNot(@TempDir Path folder) throws IOException {
        List<String> videos = List.of("sound/other.mp4", "sound/early.mp4", "video/h264.mkv", "sound/late.mp4");
        for (String video : videos) {
            Path file = TestData.fixture(video);
            Files.copy(file, folder.resolve(videos.indexOf(video) + "-" + file.getFileName()));
        }
        List<CameraFootage> footage = new UncalibratedRig(folder, Reporter.SILENT).open(null);

        double[] offsets;
        try (Workers workers = new Workers(1)) {
            offsets = SoundOffsets.of(footage, workers);
        }

        assertThat(offsets[1] - offsets[3]).isCloseTo(1.234, within(0.003));
        assertThat(offsets[0]).isNaN();
        assertThat(offsets[2]).isNaN();
    }

    @Test
    void oneClapInAQuietRoomIsEnough() {
        double[] offsets = SoundOffsets.align(new double[][] {noise(1, 8000), noise(2, 52_040)});

        assertThat(offsets[1] - offsets[0]).isCloseTo(5.505, within(0.005));
    }

    @Test
    void hissAloneGivesNoOffset() {
        assertThat(SoundOffsets.align(new double[][] {noise(1), noise(2)})).containsOnly(Double.NaN);
    }
}
