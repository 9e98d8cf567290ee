package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.camera.Feed;
import trigs.image.FrameCodec;
import trigs.image.PackedPicture;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.testing.Studio;
import trigs.testing.TestCard;

/** What a capture hands to a back end that unpacks pictures itself. */
class PackedPicturesTest {
    @TempDir
    Path root;

    @TempDir
    Path home;

    @BeforeEach
    void film() throws IOException {
        Studio.posesBounds(root);
        IntStream.range(0, 3).forEach(i -> Studio.video(root.resolve(Studio.NAMES.get(i) + ".mp4"), i, 70, 30));
        PictureFiles.writePng(TestCard.showing(77), root.resolve("masks/cam10.png"));
    }

    /** The first chunk is too short to have a reference frame, and the second has one. */
    private Capture open() {
        try (Workers workers = new Workers(1)) {
            return new Loaded(root, "start_frame=55", "downscale=1.3").plan.open(home, workers, Reporter.SILENT);
        }
    }

    @Test
    void holdTheStreamsOfThePicturesAndTheirMasks() {
        Capture capture = open();
        for (Feed feed : capture.rig().training()) {
            for (int frame = 0; frame < feed.frames(); frame++) {
                Picture expected = capture.picture(feed, frame);
                PackedPicture packed =
                        capture.packedPicture(feed, frame, ByteBuffer::allocate).orElseThrow();
                assertThat(packed.colourStart()).isEqualTo(frame < 5 ? 0 : expected.rgb().length);
                assertThat(packed.hasMask()).isEqualTo(feed.name().equals("cam10"));

                byte[] bytes = Arrays.copyOf(packed.bytes().array(), packed.end() + FrameCodec.SLACK);
                byte[] rgb = Arrays.copyOf(bytes, expected.rgb().length);
                assertThat(FrameCodec.decode(bytes, packed.colourStart(), packed.width(), rgb))
                        .isEqualTo(packed.maskStart());
                FrameCodec.recorrelate(rgb);
                assertThat(rgb).isEqualTo(expected.rgb());
                if (packed.hasMask()) {
                    byte[] valid = new byte[packed.pixels()];
                    FrameCodec.decode(bytes, packed.maskStart(), packed.width(), valid);
                    assertThat(valid).isEqualTo(expected.valid());
                }
            }
        }
    }

    @Test
    void aDamagedChunkGivesNoneUntilItIsMadeAgain() throws IOException {
        Capture capture = open();
        List<Path> chunks;
        try (Stream<Path> files = Files.walk(home)) {
            chunks = files.filter(file -> file.toString().endsWith(".frames")).toList();
        }
        for (Path chunk : chunks) {
            byte[] bytes = Files.readAllBytes(chunk);
            bytes[100] ^= 1;
            Files.write(chunk, bytes);
        }
        Feed feed = capture.rig().training().get(0);
        assertThat(capture.packedPicture(feed, 9, ByteBuffer::allocate)).isEmpty();
        capture.picture(feed, 9);
        assertThat(capture.packedPicture(feed, 9, ByteBuffer::allocate)).isPresent();
    }
}
