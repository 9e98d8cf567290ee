package trigs.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** A NumPy array of numbers, in row-major order whatever order its file has. */
public record Npy(int[] shape, double[] values) {
    private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y'};
    private static final int BLOCK_BYTES = 1 << 16;
    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])(f[48]|[iu][1248]|b1)'");
    private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d, L]{0,200})\\)");

    public static Npy read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return parse(in, Files.isRegularFile(file) ? Files.size(file) : Long.MAX_VALUE, file);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    /** One array of an .npz archive. */
    public static Npy read(Path archive, String key) {
        try (ZipFile zip = new ZipFile(archive.toFile(), StandardCharsets.ISO_8859_1)) {
            ZipEntry entry = zip.getEntry(key + ".npy");
            if (entry == null) {
                throw new InputException(archive, "has no array named '" + key + "'. Save the array under that key.");
            }
            return parse(zip.getInputStream(entry), entry.getSize(), archive);
        } catch (IOException | IllegalArgumentException fault) {
            throw InputException.unreadable(archive, fault);
        } catch (OutOfMemoryError fault) {
            throw Heap.exceededBy(archive);
        }
    }

    /** Writes float64. */
    public void write(Path file) {
        byte[] header = header("<f8", shape);
        ByteBuffer out = ByteBuffer.allocate(header.length + 8 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        out.put(header).asDoubleBuffer().put(values);
        try {
            Files.write(file, out.array());
        } catch (IOException fault) {
            throw InputException.unwritable(file, fault);
        }
    }

    /** The bytes before the values, for a caller that streams the values. {@code type} is NumPy's, such as {@code <f4}. */
    public static byte[] header(String type, int... shape) {
        String sizes = Arrays.stream(shape).mapToObj(size -> size + ",").collect(Collectors.joining(" "));
        String text = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + sizes + "), }";
        text += " ".repeat(63 - (10 + text.length()) % 64) + "\n";
        return ByteBuffer.allocate(10 + text.length())
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MAGIC)
                .putShort((short) 1)
                .putShort((short) text.length())
                .put(text.getBytes(StandardCharsets.US_ASCII))
                .array();
    }

    /** {@code length} is the length of the stream in bytes. */
    private static Npy parse(InputStream in, long length, Path file) throws IOException {
        byte[] start = in.readNBytes(10);
        if (start.length < 10 || !Arrays.equals(start, 0, 6, MAGIC, 0, 6)) {
            throw new InputException(file, "is not a NumPy array. Write it with numpy.save.");
        }
        in.skipNBytes(start[6] == 1 ? 0 : 2); // Later versions have two more length bytes, zero for a plain array.
        String header =
                new String(in.readNBytes((start[8] & 0xff) | (start[9] & 0xff) << 8), StandardCharsets.ISO_8859_1);
        Matcher type = TYPE.matcher(header);
        Matcher sizes = SHAPE.matcher(header);
        if (!type.find() || !sizes.find()) {
            throw new InputException(
                    file, "does not hold plain numbers, or its header is damaged. Save it as float32 or float64.");
        }
        double[] claimed = Arrays.stream(sizes.group(1).split("[, L]+"))
                .filter(size -> !size.isEmpty())
                .mapToDouble(Double::parseDouble)
                .toArray();
        double count = Arrays.stream(claimed).reduce(1, (a, b) -> a * b);
        String kind = type.group(2);
        int valueBytes = kind.charAt(1) - '0';
        if (count * valueBytes > length) {
            throw cutShort(file, sizes.group(1));
        }
        Limit.NUMPY_ARRAY.require(file, (long) (count * valueBytes));
        Heap.require(file, (long) count * Double.BYTES);
        int[] shape = Arrays.stream(claimed).mapToInt(size -> (int) size).toArray();
        boolean columnMajor = header.replace(" ", "").contains("'fortran_order':True");
        double[] values = Heap.reading(file, () -> new double[(int) count]);
        ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES)
                .order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
                .limit(0);
        for (int i = 0; i < values.length; i++) {
            if (!block.hasRemaining()) {
                block.clear().limit(in.readNBytes(block.array(), 0, BLOCK_BYTES));
            }
            if (block.remaining() < valueBytes) {
                throw cutShort(file, sizes.group(1));
            }
            values[columnMajor ? rowMajorIndex(i, shape) : i] = next(block, kind);
        }
        return new Npy(shape, values);
    }

    private static InputException cutShort(Path file, String shape) {
        return new InputException(
                file, "declares the shape (" + shape + "), which is more than the file holds. Copy or write it again.");
    }

    private static int rowMajorIndex(int columnMajorIndex, int[] shape) {
        int index = 0;
        int rest = columnMajorIndex;
        for (int size : shape) {
            index = index * size + rest % size;
            rest /= size;
        }
        return index;
    }

    private static double next(ByteBuffer data, String kind) {
        return switch (kind) {
            case "f4" -> data.getFloat();
            case "f8" -> data.getDouble();
            case "i1" -> data.get();
            case "i2" -> data.getShort();
            case "u2" -> data.getShort() & 0xffff;
            case "i4" -> data.getInt();
            case "u4" -> data.getInt() & 0xffffffffL;
            case "i8", "u8" -> data.getLong();
            default -> data.get() & 0xff;
        };
    }
}
