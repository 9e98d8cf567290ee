package trigs.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Reads the vertices of a PLY file one by one: ASCII or binary of either byte order, with any scalar types. */
public final class Ply implements AutoCloseable {
    /** The header is parsed from one filling of the buffer. */
    private static final int BUFFER_BYTES = Limit.PLY_HEADER.maxInt();

    private static final int LONGEST_NUMBER = 400;

    private final Path file;
    private final FileChannel channel;
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).limit(0);
    private final StringBuilder word = new StringBuilder();
    private final PlyHeader header;
    private final PlyHeader.Element vertices;
    private final List<String> names;

    private Ply(Path file, FileChannel channel) throws IOException {
        this.file = file;
        this.channel = channel;
        fill(BUFFER_BYTES);
        header = PlyHeader.parse(file, buffer);
        buffer.order(header.order());
        vertices = header.vertices(file, channel.size() - buffer.position());
        names = vertices.properties().stream().map(PlyHeader.Property::name).toList();
        for (PlyHeader.Element element :
                header.elements().subList(0, header.elements().indexOf(vertices))) {
            double[] skipped = new double[element.properties().size()];
            for (long i = 0; i < element.count() && skipped.length > 0; i++) {
                read(element, skipped);
            }
        }
    }

    public static Ply open(Path file) {
        try {
            FileChannel channel = FileChannel.open(file);
            try {
                return new Ply(file, channel);
            } catch (IOException | RuntimeException fault) {
                channel.close();
                throw fault;
            }

        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    /** How many vertices there are. The file is known to be long enough for them. */
    public int count() {
        return (int) vertices.count();
    }

    /** The names of a vertex's properties, in the order of its row. */
    public List<String> properties() {
        return names;
    }

    /** The value that stands for a full colour channel in a column: 255 for bytes, 1 for floats. */
    public double fullScale(int column) {
        return vertices.properties().get(column).type().fullScale;
    }

    /** The header's comments, without the keyword. */
    public List<String> comments() {
        return header.comments();
    }

    /** Reads the next vertex into {@code row}, a value for each property. A list gives its length. */
    public void next(double[] row) {
        try {
            read(vertices, row);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    private void read(PlyHeader.Element element, double[] row) throws IOException {
        List<PlyHeader.Property> properties = element.properties();
        for (int column = 0; column < properties.size(); column++) {
            PlyHeader.Property property = properties.get(column);
            row[column] = scalar(property.type());
            PlyHeader.Type itemType = property.itemType();
            for (long item = 0; itemType != null && item < row[column]; item++) {
                scalar(itemType);
            }
        }
    }

    private double scalar(PlyHeader.Type type) throws IOException {
        if (header.ascii()) {
            return number(nextWord());
        }
        if (!fill(type.bytes)) {
            throw cutShort();
        }
        return switch (type) {
            case INT8 -> buffer.get();
            case UINT8 -> Byte.toUnsignedInt(buffer.get());
            case INT16 -> buffer.getShort();
            case UINT16 -> Short.toUnsignedInt(buffer.getShort());
            case INT32 -> (double) buffer.getInt();
            case UINT32 -> (double) Integer.toUnsignedLong(buffer.getInt());
            case FLOAT32 -> buffer.getFloat();
            case FLOAT64 -> buffer.getDouble();
        };
    }

    private String nextWord() throws IOException {
        word.setLength(0);
        while (word.length() < LONGEST_NUMBER && fill(1)) {
            int letter = buffer.get() & 0xff;
            if (letter > ' ') {
                word.append((char) letter);
            } else if (word.length() > 0) {
                break;
            }
        }
        if (word.length() == 0) {
            throw cutShort();
        }
        return word.toString();
    }

    private double number(String text) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException fault) {
            // As C and Python print them.
            return switch (text.toLowerCase(Locale.ROOT)) {
                case "nan", "-nan" -> Double.NaN;
                case "inf" -> Double.POSITIVE_INFINITY;
                case "-inf" -> Double.NEGATIVE_INFINITY;
                default ->
                    throw new InputException(
                            file,
                            "'" + PlyHeader.excerpt(text)
                                    + "' is not a number; write numbers with a decimal point and spaces between them",
                            fault);
            };
        }
    }

    /** Reads until the buffer has {@code bytes} left, and returns false if the file ends first. */
    private boolean fill(int bytes) throws IOException {
        if (buffer.remaining() < bytes) {
            buffer.compact();
            int read = 0;
            while (buffer.position() < bytes && read >= 0) {
                read = channel.read(buffer);
            }
            buffer.flip();
        }
        return buffer.remaining() >= bytes;
    }

    private InputException cutShort() {
        return new InputException(
                file, "ends before its " + vertices.count() + " vertices do; copy or export it again");
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException fault) {
            throw new UncheckedIOException(fault);
        }
    }
}
