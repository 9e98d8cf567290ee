package trigs.capture.formats;

import java.nio.file.Path;
import java.util.List;
import trigs.api.Internal;
import trigs.capture.calibration.PoseConvention;
import trigs.capture.files.CaptureFolder;

/** Reads one of the ways in which captures are laid out on disk. */
@Internal
public interface LayoutReader {
    /** The names by which a config may ask for this layout. */
    List<String> names();

    /** What a folder in this layout holds, for messages. */
    String expectedFiles();

    /** This layout's calibrations in a capture folder, the preferred one first. */
    List<Path> find(CaptureFolder folder);

    /** Whether that order is the layout's own rule. Otherwise the calibration that best fits the pictures is used. */
    default boolean findsInOrderOfPreference() {
        return true;
    }

    /** Whether a file or folder that a config names is a calibration of this layout. */
    boolean accepts(Path calibration);

    /** A calibration that only names its cameras leaves their pictures to {@link CameraPairing}. */
    Recording read(Path calibration, ReaderContext context);

    /** How the layout's own tool writes a pose, and so how {@link #read} takes it. */
    default PoseConvention poses() {
        return PoseConvention.WORLD_TO_CAMERA;
    }

    /** Whether the layout's own tool applies a photo's EXIF orientation before calibrating it. */
    default boolean appliesExif() {
        return false;
    }
}
