package trigs.image;

import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import trigs.io.FfmpegLibraries;
import trigs.io.InputException;
import trigs.math.Vec3;

/** Reads JPEG, PNG, TIFF, WebP and BMP as their stored values, with no colour management, and EXR. Writes PNG. */
public final class PictureFiles {
    private static final Pattern EXTENSION = Pattern.compile("(?i).*\\.(jpe?g|png|tiff?|webp|bmp|exr)");
    private static final Pattern LOST_PIXELS = Pattern.compile("(?i)truncated|premature|bad huffman|instead of RST");
    private static final long MAX_PIXELS = 200_000_000;
    private static final long MAX_FILE_BYTES = 1L << 30;

    /**
     * A header that declares more pixels than its file could hold is refused before memory is reserved. Deflate stores
     * at most 8,256 one-bit pixels in a byte. A blank WebP stores more, so {@link #PIXEL_ALLOWANCE} pixels are free.
     */
    private static final long MAX_PIXELS_PER_BYTE = 10_000;

    private static final long PIXEL_ALLOWANCE = 1 << 24;

    /** The size as stored, and the rotation that the file asks for. */
    public record Header(int width, int height, Orientation orientation) {}

    private interface Decoding<T> {
        T from(ImageReader reader, byte[] file) throws IOException;
    }

    private PictureFiles() {}

    /** Judges by the name. Hidden files, such as the ._ files that macOS leaves, are not pictures. */
    public static boolean isPicture(Path file) {
        String name = String.valueOf(file.getFileName());
        return !name.startsWith(".") && EXTENSION.matcher(name).matches();
    }

    /** Judges by the name. An EXR beside pictures of another format usually holds depth or normals, not a frame. */
    public static boolean isExr(Path file) {
        return String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT).endsWith(".exr");
    }

    public static Header header(Path file) {
        if (isExr(file)) {
            Picture picture = readExr(file, Vec3.ZERO);
            return new Header(picture.width(), picture.height(), Orientation.UPRIGHT);
        }
        return decode(
                file, (reader, bytes) -> new Header(reader.getWidth(0), reader.getHeight(0), Exif.orientation(bytes)));
    }

    /** The pixels as stored, over black. */
    public static Picture read(Path file) {
        return read(file, Vec3.ZERO);
    }

    /** The pixels as stored, with {@code background} showing through any transparency. */
    public static Picture read(Path file, Vec3 background) {
        return isExr(file)
                ? readExr(file, background)
                : decode(file, (reader, bytes) -> toPicture(readWhole(reader), background));
    }

    /** The samples in their own depth and channels, for a file that holds labels and not colours. */
    public static BufferedImage readSamples(Path file) {
        return isExr(file)
                ? toBufferedImage(readExr(file, Vec3.ZERO))
                : decode(file, (reader, bytes) -> readWhole(reader));
    }

    /** The JPEG decoder only warns of a file that is cut short, and fills the rest with grey. */
    private static BufferedImage readWhole(ImageReader reader) throws IOException {
        List<String> losses = new ArrayList<>();
        reader.addIIOReadWarningListener((source, warning) -> {
            if (LOST_PIXELS.matcher(warning).find()) {
                losses.add(warning);
            }
        });
        BufferedImage image = reader.read(0);
        if (!losses.isEmpty()) {
            throw new IOException(losses.get(0));
        }
        return image;
    }

    /** Makes the file's folder if need be. */
    public static void writePng(Picture picture, Path file) {
        try {
            Path folder = file.toAbsolutePath().getParent();
            if (folder != null && !Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Files.write(file, png(picture));
        } catch (IOException fault) {
            throw InputException.unwritable(file, fault);
        }
    }

    private static BufferedImage toBufferedImage(Picture picture) {
        int pixels = picture.pixels();
        byte[] interleaved = new byte[3 * pixels];
        for (int channel = 0; channel < 3; channel++) {
            for (int i = 0; i < pixels; i++) {
                interleaved[3 * i + channel] = picture.rgb()[channel * pixels + i];
            }
        }
        BufferedImage image = new BufferedImage(picture.width(), picture.height(), BufferedImage.TYPE_3BYTE_BGR);
        image.getRaster().setDataElements(0, 0, picture.width(), picture.height(), interleaved);
        return image;
    }

    public static byte[] png(Picture picture) {
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(png)) {
            ImageIO.write(toBufferedImage(picture), "png", out);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return png.toByteArray();
    }

    private static byte[] bytesOf(Path file) {
        try {
            if (Files.size(file) > MAX_FILE_BYTES) {
                throw new InputException(file, "is over the limit of 1 GiB for a picture. Save it smaller.");
            }
            return Files.readAllBytes(file);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    private static Picture readExr(Path file, Vec3 background) {
        byte[] bytes = bytesOf(file);
        FfmpegLibraries.require();
        try {
            return ExrFile.read(bytes, maxPixels(bytes), background);
        } catch (IOException | RuntimeException fault) {
            throw undecodable(file, fault);
        }
    }

    private static long maxPixels(byte[] file) {
        return Math.min(MAX_PIXELS, PIXEL_ALLOWANCE + MAX_PIXELS_PER_BYTE * file.length);
    }

    /** On a damaged file the decoders throw unchecked exceptions of many kinds, whose messages would not help. */
    private static InputException undecodable(Path file, Exception fault) {
        String cause = fault instanceof IOException && fault.getMessage() != null ? fault.getMessage() : "corrupt data";
        return new InputException(
                file, "cannot be decoded as a picture (" + cause + "). Copy or export it again.", fault);
    }

    private static <T> T decode(Path file, Decoding<T> decoding) {
        byte[] bytes = bytesOf(file);
        Exif.hideColourProfile(bytes);
        ImageReader reader = null;
        try (FiniteStream in = new FiniteStream(bytes)) {
            requireWholeWebp(bytes);
            Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
            if (!readers.hasNext()) {
                throw new IOException("not JPEG, PNG, TIFF, WebP, BMP or EXR");
            }
            reader = readers.next();
            reader.setInput(in, false, true);
            long pixels = (long) reader.getWidth(0) * reader.getHeight(0);
            if (pixels <= 0 || pixels > maxPixels(bytes)) {
                throw new IOException("it declares " + reader.getWidth(0) + "x" + reader.getHeight(0) + " pixels in "
                        + bytes.length + " bytes; the limit is 200 megapixels");
            }
            return decoding.from(reader, bytes);
        } catch (IOException | RuntimeException fault) {
            throw undecodable(file, fault);
        } finally {
            if (reader != null) {
                reader.dispose();
            }
        }
    }

    /** The decoder would draw the missing part of a WebP from zeros. */
    private static void requireWholeWebp(byte[] file) throws IOException {
        ByteBuffer riff = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        if (file.length >= 8
                && new String(file, 0, 4, StandardCharsets.ISO_8859_1).equals("RIFF")
                && Integer.toUnsignedLong(riff.getInt(4)) > file.length - 8) {
            throw new IOException("it is cut short");
        }
    }

    private static Picture toPicture(BufferedImage image, Vec3 background) {
        Picture picture = new Picture(image.getWidth(), image.getHeight());
        ColorModel model = image.getColorModel();
        byte[] alpha = new byte[model.hasAlpha() ? picture.pixels() : 0];
        int space = model.getColorSpace().getType();
        // getRGB would take grey and 16-bit samples for linear light and brighten them.
        if (model instanceof ComponentColorModel
                && !model.isAlphaPremultiplied()
                && (space == ColorSpace.TYPE_RGB || space == ColorSpace.TYPE_GRAY)) {
            copySamples(image, picture, alpha);
        } else {
            copyColours(image, picture, alpha);
        }
        if (model.hasAlpha()) {
            Backdrop.showThrough(picture, alpha, background);
        }
        return picture;
    }

    private static void copySamples(BufferedImage image, Picture picture, byte[] alpha) {
        int width = picture.width();
        int bands = image.getRaster().getNumBands();
        int colours = image.getColorModel().getNumColorComponents();
        byte[] row = new byte[bands * width];
        for (int y = 0; y < picture.height(); y++) {
            readRow(image, y, row);
            for (int channel = 0; channel < 3; channel++) {
                int band = colours == 1 ? 0 : channel;
                int start = channel * picture.pixels() + y * width;
                for (int x = 0; x < width; x++) {
                    picture.rgb()[start + x] = row[bands * x + band];
                }
            }
            for (int x = 0; alpha.length > 0 && x < width; x++) {
                alpha[y * width + x] = row[bands * x + colours];
            }
        }
    }

    /** One row's interleaved samples, rounded to 8 bits. */
    private static void readRow(BufferedImage image, int y, byte[] row) {
        int type = image.getRaster().getTransferType();
        int bits = image.getColorModel().getComponentSize(0);
        if (type == DataBuffer.TYPE_BYTE && bits == 8) {
            image.getRaster().getDataElements(0, y, image.getWidth(), 1, row);
            return;
        }
        double white = type == DataBuffer.TYPE_FLOAT || type == DataBuffer.TYPE_DOUBLE ? 1 : Math.pow(2, bits) - 1;
        double[] samples = image.getRaster().getPixels(0, y, image.getWidth(), 1, new double[row.length]);
        for (int i = 0; i < row.length; i++) {
            row[i] = (byte) Math.max(0, Math.min(255, Math.round(samples[i] * 255 / white)));
        }
    }

    private static void copyColours(BufferedImage image, Picture picture, byte[] alpha) {
        int pixels = picture.pixels();
        int[] argb = image.getRGB(0, 0, picture.width(), picture.height(), null, 0, picture.width());
        for (int i = 0; i < pixels; i++) {
            for (int channel = 0; channel < 3; channel++) {
                picture.rgb()[channel * pixels + i] = (byte) (argb[i] >> (16 - 8 * channel));
            }
            if (alpha.length > 0) {
                alpha[i] = (byte) (argb[i] >> 24);
            }
        }
    }
}
