package trigs.capture.decode;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.capture.Capture;
import trigs.capture.CaptureSettings.MaskUse;
import trigs.capture.calibration.Distortion;
import trigs.capture.files.FrameSource;
import trigs.image.Orientation;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.image.Resampler;
import trigs.math.Vec3;
import trigs.testing.TestCard;
import trigs.testing.TestData;
import trigs.video.VideoFile;
import trigs.video.VideoReader;
import trigs.video.VideoWriter;

/** Holds the vector code to the plain code, on the sharpest pictures there are. */
class RowPipelineTest {
    private static final Pose POSE = Pose.lookingAt(new Vec3(0, -3, 0), Vec3.ZERO, new Vec3(0, 0, 1));

    @TempDir
    Path folder;

    private static Camera camera(int width, int height, double focal) {
        return new Camera(width, height, focal, 1.02 * focal, 0.48 * width, 0.53 * height, POSE);
    }

    private static Picture noise(int width, int height) {
        Picture picture = new Picture(width, height);
        new Random(1).nextBytes(picture.rgb());
        return picture;
    }

    private static void assertWithinRounding(Picture actual, Picture expected, int levels) {
        assertThat(actual.valid()).isEqualTo(expected.valid());
        assertThat(actual.rgb()).hasSameSizeAs(expected.rgb());
        var errors = IntStream.range(0, expected.rgb().length)
                .map(i -> (actual.rgb()[i] & 0xff) - (expected.rgb()[i] & 0xff))
                .summaryStatistics();
        assertThat(Math.max(errors.getMax(), -errors.getMin())).isLessThanOrEqualTo(levels);
        assertThat(errors.getAverage()).isBetween(-0.1, 0.1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "h264-bt709.mp4", "h264-untagged.mp4", "h264-full-range.mp4", "hevc-10bit-bt2020.mp4",
                "vp9-full-range.webm", "prores-422.mov", "mpeg2.mpg", "interlaced-top.mp4"
            })
    void convertsColoursAsFfmpegDoes(String name) {
        VideoFile video = new VideoFile(TestData.fixture("video/" + name));
        Camera size = camera(TestCard.WIDTH, TestCard.HEIGHT, 50);
        RowPipeline pipeline = new RowPipeline(null, size, size);
        try (VideoReader plain = new VideoReader(video, 2, 1);
                VideoReader fast = new VideoReader(video, 2, 1)) {
            for (int frame = 0; frame < 2; frame++) {
                assertWithinRounding(pipeline.pictureOf(fast.nextYuv().orElseThrow()), plain.next(Vec3.ZERO), 1);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "-0.1, 101, 67, 80, 101, 67", "0.3, 101, 67, 80, 51, 34", "-0.8, 101, 67, 80, 25, 17",
        "-0.1, 96, 60, 80, 48, 30", "0, 135, 67, 107, 104, 52", "0.1, 40, 30, 30, 7, 3"
    })
    void undistortsAndShrinksAsThePlainCodeDoes(
            double k1, int width, int height, double focal, int shrunkWidth, int shrunkHeight) {
        Camera target = camera(width, height, focal);
        Undistortion lens = new Undistortion(camera(101, 67, 80), Distortion.radialTangential(k1, 0, 0.01), target);
        RowPipeline pipeline = new RowPipeline(lens, target, target.resized(shrunkWidth, shrunkHeight));
        Picture noise = noise(101, 67);
        byte[] mask = new byte[noise.pixels()];
        IntStream.range(0, mask.length).forEach(i -> mask[i] = (byte) (i % 211 == 0 ? 0 : 1));
        for (byte[] valid : new byte[][] {null, mask, null}) {
            Picture plain = lens.apply(new Picture(101, 67, noise.rgb(), valid));
            assertWithinRounding(
                    pipeline.apply(PixelRows.of(noise), valid, null),
                    Resampler.resize(plain, shrunkWidth, shrunkHeight),
                    1);
        }
    }

    @ParameterizedTest
    @CsvSource({"UPRIGHT, EXCLUDE", "HALF_TURN, BACKGROUND"})
    void aLargeVideoGivesTheSamePicturesEitherWay(Orientation orientation, MaskUse use) {
        Camera full = camera(832, 624, 700);
        Path file = folder.resolve("large.mp4");
        try (VideoWriter writer = new VideoWriter(file, full.width(), full.height(), 30)) {
            writer.write(Resampler.resize(noise(277, 208), full.width(), full.height()));
            writer.write(new Picture(full.width(), full.height()));
            writer.finish();
        }
        PictureFiles.writePng(TestCard.showing(127), folder.resolve("mask.png"));
        FeedDecoder decoder = new FeedDecoder(
                new Feed("a", full.resized(416, 312), false, 1, 0),
                new FrameSource.Video(file),
                0,
                orientation,
                full,
                Distortion.radialTangential(0.1),
                full,
                List.of(folder.resolve("mask.png")),
                use,
                new Vec3(0, 1, 0));
        try (Capture.Frames fast = decoder.open(0, 1);
                Capture.Frames plain = decoder.open(0, 1)) {
            assertWithinRounding(fast.next(), plain.nextReproducible(), 2);
        }
    }
}
