package trigs.capture.decode;

import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.DataBufferByte;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.jspecify.annotations.Nullable;
import trigs.capture.Capture;
import trigs.image.Picture;

/**
 * Reads a camera's JPEG frames to the same pixels as the general reader, at a third of the cost. It keeps one of the
 * JDK's decoders and one buffer in the decoder's own byte order, and so skips the general reader's set-up and copies.
 *
 * <p>The general reader still reads the first frame, which fixes the size, and every file that is not an {@link
 * OrdinaryJpeg} of that size or that draws a warning. So all limits and refusals are the general reader's.
 */
final class JpegFrames implements Capture.Frames {
    /** An ordinary frame's file is smaller than its raw pixels plus this many bytes of metadata. */
    private static final int METADATA_BYTES = 1 << 20;

    private final Iterator<Path> files;
    private final Capture.Frames general;
    private int width;
    private int height;
    private @Nullable Decoder decoder;

    /** {@code general} reads the same files in the same order. */
    JpegFrames(List<Path> files, Capture.Frames general) {
        this.files = files.iterator();
        this.general = general;
    }

    @Override
    public Picture next() {
        Path file = files.next();
        Picture picture = width > 0 ? readOrdinary(file) : null;
        if (picture != null) {
            general.skip();
            return picture;
        }
        picture = general.next();
        if (width == 0) {
            width = picture.width();
            height = picture.height();
        }
        return picture;
    }

    @Override
    public Picture nextReproducible() {
        files.next();
        return general.nextReproducible();
    }

    @Override
    public void skip() {
        files.next();
        general.skip();
    }

    /** Null if the file is for the general reader. */
    private @Nullable Picture readOrdinary(Path file) {
        try {
            if (!OrdinaryJpeg.hasExtension(file) || Files.size(file) > 3L * width * height + METADATA_BYTES) {
                return null;
            }
            byte[] bytes = Files.readAllBytes(file);
            if (!OrdinaryJpeg.prepare(bytes, width, height)) {
                return null;
            }
            if (decoder == null) {
                decoder = new Decoder(width, height);
            }
            return decoder.read(bytes);
        } catch (IOException | RuntimeException reportedByTheGeneralReader) {
            closeDecoder();
            return null;
        }
    }

    private void closeDecoder() {
        if (decoder != null) {
            decoder.reader.dispose();
            decoder = null;
        }
    }

    @Override
    public void close() {
        closeDecoder();
        general.close();
    }

    private static final class Decoder {
        private final ImageReader reader = jdkReader();
        private final BufferedImage image;
        private boolean warned;

        Decoder(int width, int height) {
            // In red, green, blue order each decoded row is copied whole. The default order is copied pixel by pixel.
            image = ImageTypeSpecifier.createInterleaved(
                            ColorSpace.getInstance(ColorSpace.CS_sRGB),
                            new int[] {0, 1, 2},
                            DataBuffer.TYPE_BYTE,
                            false,
                            false)
                    .createBufferedImage(width, height);
            reader.addIIOReadWarningListener((source, warning) -> warned = true);
        }

        Picture read(byte[] file) throws IOException {
            try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(file))) {
                reader.setInput(in, true, true);
                ImageReadParam into = reader.getDefaultReadParam();
                into.setDestination(image);
                reader.read(0, into);
            }
            if (warned) {
                throw new IOException("the decoder warned");
            }
            byte[] interleaved = ((DataBufferByte) image.getRaster().getDataBuffer()).getData();
            Picture picture = new Picture(image.getWidth(), image.getHeight());
            for (int from = 0; from < picture.pixels(); from += picture.width()) {
                splitChannels(interleaved, from, from + picture.width(), picture.rgb());
            }
            return picture;
        }

        private static void splitChannels(byte[] interleaved, int from, int to, byte[] planes) {
            int pixels = planes.length / 3;
            for (int i = from; i < to; i++) {
                planes[i] = interleaved[3 * i];
                planes[pixels + i] = interleaved[3 * i + 1];
                planes[2 * pixels + i] = interleaved[3 * i + 2];
            }
        }

        /** The JDK's own reader, which the general reader's plug-in wraps. */
        private static ImageReader jdkReader() {
            Iterator<ImageReader> readers = ImageIO.getImageReadersByFormatName("jpeg");
            ImageReader reader = readers.next();
            while (!reader.getClass().getModule().equals(ImageIO.class.getModule())) {
                reader.dispose();
                reader = readers.next();
            }
            return reader;
        }
    }
}
