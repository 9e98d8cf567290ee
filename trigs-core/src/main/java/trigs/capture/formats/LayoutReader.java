package trigs.capture.formats;

import java.nio.file.Path;
import java.util.List;
import trigs.io.Reporter;

/** Reads one of the ways in which captures are laid out on disk. */
public interface LayoutReader {
    /** The names by which a config may ask for this layout. */
    List<String> names();

    /** What a folder in this layout holds, for messages. */
    String expectedFiles();

    /** This layout's calibrations in a capture folder, the preferred one first. */
    List<Path> find(CaptureFolder folder);

    /** Whether a file or folder that a config names is a calibration of this layout. */
    boolean accepts(Path calibration);

    Recording read(CaptureFolder folder, Path calibration, Reporter reporter);

    /** Whether the tool that writes this layout turns a photo by its EXIF orientation before calibrating it. */
    default boolean appliesExif() {
        return false;
    }
}
