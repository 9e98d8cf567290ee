package trigs.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A PLY file's header: the lines before {@code end_header}. */
record PlyHeader(boolean ascii, ByteOrder order, List<String> comments, List<Element> elements) {
    private static final int EXCERPT_LETTERS = 60;

    enum Type {
        INT8("char", 1, 255),
        UINT8("uchar", 1, 255),
        INT16("short", 2, 32767),
        UINT16("ushort", 2, 65535),
        INT32("int", 4, 255),
        UINT32("uint", 4, 255),
        FLOAT32("float", 4, 1),
        FLOAT64("double", 8, 1);

        private final String classicName;
        final int bytes;
        final int fullScale;

        Type(String classicName, int bytes, int fullScale) {
            this.classicName = classicName;
            this.bytes = bytes;
            this.fullScale = fullScale;
        }

        static Type named(String name) {
            return Arrays.stream(values())
                    .filter(type -> type.classicName.equalsIgnoreCase(name)
                            || type.name().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException(name));
        }
    }

    /** A scalar, or a list whose length has {@code type} and whose items have {@code itemType}. */
    record Property(String name, Type type, @Nullable Type itemType) {}

    record Element(String name, long count, List<Property> properties) {}

    /** {@code start} holds the file's first bytes. Its position ends at the first byte of the data. */
    static PlyHeader parse(Path file, ByteBuffer start) {
        String first = line(start);
        if (first == null || !first.replace("\uFEFF", "").equalsIgnoreCase("ply")) {
            throw new InputException(
                    file, "is not a PLY file, whose first line is 'ply' in ASCII; export it again as PLY");
        }
        String format = "";
        List<String> comments = new ArrayList<>();
        List<Element> elements = new ArrayList<>();
        for (String line = line(start); !"end_header".equals(line); line = line(start)) {
            if (line == null && start.limit() >= Limit.PLY_HEADER.max()) {
                throw Limit.PLY_HEADER.exceededBy(file);
            }
            if (line == null) {
                throw new InputException(file, "has no 'end_header' line; copy or export it again");
            }
            String[] words = line.split("\\s+", -1);
            try {
                switch (words[0]) {
                    case "format" -> format = words[1];
                    case "comment", "obj_info" ->
                        comments.add(line.substring(words[0].length()).strip());
                    case "element" -> elements.add(new Element(words[1], Long.parseLong(words[2]), new ArrayList<>()));
                    case "property" ->
                        elements.get(elements.size() - 1).properties().add(property(words));
                    case "" -> {}
                    default -> throw new IllegalArgumentException(words[0]);
                }
            } catch (IllegalArgumentException | IndexOutOfBoundsException fault) {
                throw new InputException(
                        file,
                        "the header line '" + excerpt(line) + "' is not valid PLY; correct it or export the file again",
                        fault);
            }
        }
        if (!List.of("ascii", "binary_little_endian", "binary_big_endian").contains(format)) {
            throw new InputException(
                    file, "has the unknown PLY format '" + excerpt(format) + "'; export it as ASCII or binary PLY");
        }
        ByteOrder order = format.equals("binary_big_endian") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        return new PlyHeader(format.equals("ascii"), order, comments, elements);
    }

    /** The vertex element. A count that {@code dataBytes} cannot hold is refused, so a false count reserves no memory. */
    Element vertices(Path file, long dataBytes) {
        double least = ascii ? -1 : 0;
        for (Element element : elements) {
            int rowBytes = element.properties().stream()
                    .mapToInt(property -> ascii ? 2 : property.type().bytes)
                    .sum();
            least += (double) rowBytes * element.count();
            if (element.count() < 0 || least > dataBytes) {
                throw new InputException(
                        file,
                        "its header promises " + element.count() + " of '" + excerpt(element.name()) + "', which its "
                                + dataBytes + " bytes of data cannot hold; copy or export it again");
            }
            if (element.name().equals("vertex") && rowBytes > 0) {
                Limit.CLOUD_POINTS.require(file, element.count());
                return element;
            }
        }
        throw new InputException(file, "has no 'vertex' element with properties; export the points as vertices");
    }

    /** Text from a file that may be damaged, made fit for a message. */
    static String excerpt(String text) {
        return text.substring(0, Math.min(text.length(), EXCERPT_LETTERS)).replaceAll("\\p{Cntrl}", "?");
    }

    private static Property property(String[] words) {
        return words[1].equals("list")
                ? new Property(words[4], Type.named(words[2]), Type.named(words[3]))
                : new Property(words[2], Type.named(words[1]), null);
    }

    private static @Nullable String line(ByteBuffer bytes) {
        int from = bytes.position();
        while (bytes.hasRemaining()) {
            if (bytes.get() == '\n') {
                return new String(bytes.array(), from, bytes.position() - from, StandardCharsets.UTF_8).strip();
            }
        }
        return null;
    }
}
