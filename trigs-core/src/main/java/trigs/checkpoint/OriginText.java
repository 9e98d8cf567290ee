package trigs.checkpoint;

import java.nio.file.Path;
import java.util.Arrays;
import trigs.io.InputException;
import trigs.math.Vec3;

/** A model's origin as its file states it: x, y and z, with every digit of a double. */
final class OriginText {
    private static final String NUMBER = "-?\\d+(\\.\\d+)?([eE][-+]?\\d\\d?)?";

    private OriginText() {}

    static String format(Vec3 origin) {
        return origin.x() + " " + origin.y() + " " + origin.z();
    }

    /** An empty text is zero. */
    static Vec3 parse(String text, Path file) {
        if (text.isEmpty()) {
            return Vec3.ZERO;
        }
        String[] words = text.strip().split(" +", -1);
        if (words.length != 3 || !Arrays.stream(words).allMatch(word -> word.matches(NUMBER))) {
            throw new InputException(file, "its origin '" + text + "' is not three numbers. Export the model again.");
        }
        return new Vec3(Double.parseDouble(words[0]), Double.parseDouble(words[1]), Double.parseDouble(words[2]));
    }
}
