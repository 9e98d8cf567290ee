package trigs.capture;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import trigs.math.Vec3;

/**
 * Which part of a capture folder to load, and how. Null leaves the choice to the capture.
 *
 * @param calibration a layout's name, or a file or model folder relative to {@code folder}
 * @param downscale how many times smaller than on disk the pictures become
 * @param background each channel from 0 to 1
 * @param points "none", or a file or folder of clouds relative to {@code folder}
 */
public record CaptureSettings(
        Path folder,
        @Nullable String calibration,
        int startFrame,
        @Nullable Integer frames,
        double downscale,
        @Nullable Double fps,
        @Nullable List<String> testCameras,
        List<String> excludedCameras,
        Vec3 background,
        MaskUse masks,
        @Nullable String points) {
    /** What becomes of a pixel that is black in its mask. */
    public enum MaskUse {
        /** The pixel is left out of loss and scores. */
        EXCLUDE,
        /** The pixel takes the background colour, so that only the subject is modelled. */
        BACKGROUND,
        OFF
    }
}
