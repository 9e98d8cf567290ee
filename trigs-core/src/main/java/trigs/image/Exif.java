package trigs.image;

import com.twelvemonkeys.imageio.metadata.Entry;
import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import com.twelvemonkeys.imageio.metadata.tiff.TIFFReader;
import com.twelvemonkeys.imageio.stream.ByteArrayImageInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The two kinds of metadata that change what a picture's pixels mean: its orientation and its colour profile. */
final class Exif {
    private static final int START_OF_IMAGE = 0xd8;
    private static final int START_OF_SCAN = 0xda;
    private static final int APP1 = 0xe1;
    private static final int APP2 = 0xe2;
    private static final int COMMENT = 0xfe;

    private Exif() {}

    /** The orientation that a JPEG or a TIFF asks for. Damaged metadata counts as none, as in every viewer. */
    static Orientation orientation(byte[] file) {
        int start = file.length > 8 && file[0] == file[1] && (file[0] == 'I' || file[0] == 'M') ? 0 : -1;
        for (int at : jpegSegments(file)) {
            if ((file[at + 1] & 0xff) == APP1
                    && new String(file, at + 4, 4, StandardCharsets.ISO_8859_1).equals("Exif")) {
                start = at + 10;
                break;
            }
        }
        if (start < 0) {
            return Orientation.UPRIGHT;
        }
        try {
            Entry entry = new TIFFReader()
                    .read(new ByteArrayImageInputStream(file, start, file.length - start))
                    .getEntryById(TIFF.TAG_ORIENTATION);
            int value = entry != null && entry.getValue() instanceof Number number ? number.intValue() : 1;
            return value >= 1 && value <= 8 ? Orientation.values()[value - 1] : Orientation.UPRIGHT;
        } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError damaged) {
            return Orientation.UPRIGHT;
        }
    }

    /** ImageIO would convert a JPEG by its profile. OpenCV, Pillow and so all published scores use the stored values. */
    static void hideColourProfile(byte[] file) {
        for (int at : jpegSegments(file)) {
            if ((file[at + 1] & 0xff) == APP2) {
                file[at + 1] = (byte) COMMENT;
            }
        }
    }

    /** Where each segment before the pixels starts; none if the file is not a JPEG. */
    private static List<Integer> jpegSegments(byte[] file) {
        List<Integer> starts = new ArrayList<>();
        if (file.length > 2 && file[0] == -1 && (file[1] & 0xff) == START_OF_IMAGE) {
            int at = 2;
            while (at + 10 < file.length && file[at] == -1 && (file[at + 1] & 0xff) != START_OF_SCAN) {
                starts.add(at);
                at += 2 + ((file[at + 2] & 0xff) << 8 | (file[at + 3] & 0xff));
            }
        }
        return starts;
    }
}
