package trigs.capture.decode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.InputException;

class JpegFramesTest {
    private static final int WIDTH = 37;
    private static final int HEIGHT = 21;

    @TempDir
    Path folder;

    private final Random random = new Random(1);
    private final List<Path> files = new ArrayList<>();
    private final List<Integer> readGenerally = new ArrayList<>();

    @Test
    void givesTheGeneralReadersPixelsAndLeavesItTheUnusualFiles() throws IOException {
        add(noise(WIDTH, BufferedImage.TYPE_INT_RGB));
        add(noise(WIDTH, BufferedImage.TYPE_INT_RGB));
        byte[] profile = ICC_Profile.getInstance(ColorSpace.CS_LINEAR_RGB).getData();
        add(withSegment(0xffe2, "ICC_PROFILE\0\1\1", profile));
        // Adobe's segment with transform 0 says that the samples are RGB.
        add(withSegment(0xffee, "Adobe", new byte[] {0, 100, 0, 0, 0, 0, 0}));
        add(noise(WIDTH, BufferedImage.TYPE_BYTE_GRAY));
        add(noise(WIDTH - 1, BufferedImage.TYPE_INT_RGB));
        add(PictureFiles.png(new Picture(WIDTH, HEIGHT)));
        add(noise(WIDTH, BufferedImage.TYPE_INT_RGB));
        try (Capture.Frames frames = open()) {
            for (Path file : files) {
                assertThat(frames.next()).usingRecursiveComparison().isEqualTo(PictureFiles.read(file));
            }
        }
        assertThat(readGenerally).containsExactly(0, 3, 4, 5, 6);
    }

    @Test
    void refusesAFrameThatIsCutShortAnywhereAndReadsTheNext() throws IOException {
        byte[] whole = noise(WIDTH, BufferedImage.TYPE_INT_RGB);
        add(whole);
        for (int length : new int[] {0, 3, 100, whole.length - 200}) {
            add(Arrays.copyOf(whole, length));
        }
        add(whole);
        try (Capture.Frames frames = open()) {
            Picture first = frames.next();
            for (Path cut : files.subList(1, 5)) {
                assertThatThrownBy(frames::next)
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining(cut.toString());
            }
            assertThat(frames.next().rgb()).isEqualTo(first.rgb());
        }
        assertThat(readGenerally).doesNotContain(5);
    }

    private Capture.Frames open() {
        Iterator<Path> remaining = files.iterator();
        return new JpegFrames(files, new Capture.Frames() {
            @Override
            public Picture next() {
                Path file = remaining.next();
                readGenerally.add(files.indexOf(file));
                return PictureFiles.read(file);
            }

            @Override
            public void skip() {
                remaining.next();
            }

            @Override
            public void close() {}
        });
    }

    private void add(byte[] file) throws IOException {
        files.add(Files.write(folder.resolve(files.size() + ".jpg"), file));
    }

    private byte[] noise(int width, int type) throws IOException {
        BufferedImage image = new BufferedImage(width, HEIGHT, type);
        image.setRGB(0, 0, width, HEIGHT, random.ints((long) width * HEIGHT).toArray(), 0, width);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ImageIO.write(image, "jpeg", out);
        return out.toByteArray();
    }

    /** An ordinary JPEG with one more segment after its JFIF segment, which ends at byte 20. */
    private byte[] withSegment(int marker, String name, byte[] content) throws IOException {
        byte[] jpeg = noise(WIDTH, BufferedImage.TYPE_INT_RGB);
        int length = 2 + name.length() + content.length;
        return ByteBuffer.allocate(jpeg.length + 2 + length)
                .put(jpeg, 0, 20)
                .putChar((char) marker)
                .putChar((char) length)
                .put(name.getBytes(StandardCharsets.ISO_8859_1))
                .put(content)
                .put(jpeg, 20, jpeg.length - 20)
                .array();
    }
}
