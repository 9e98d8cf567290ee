package trigs.capture.decode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.capture.Capture;
import trigs.capture.CaptureSettings;
import trigs.capture.calibration.Distortion;
import trigs.capture.files.FrameSource;
import trigs.image.Orientation;
import trigs.io.Fingerprint;
import trigs.io.InputException;
import trigs.math.Vec3;

/**
 * Makes the pictures of one feed from its stored frames: decode, orient, mask, undistort, shrink.
 *
 * @param first the frame of the source that is the feed's frame 0
 * @param fullSize the intrinsics of the stored frames after orienting, to which {@code distortion} applies
 * @param undistorted the pinhole camera that the frames are redrawn for before shrinking, of any size and intrinsics
 * @param masks one for all frames, one for each frame of the source, or none
 */
@Internal
public record FeedDecoder(
        Feed feed,
        FrameSource source,
        int first,
        Orientation orientation,
        Camera fullSize,
        Distortion distortion,
        Camera undistorted,
        List<Path> masks,
        CaptureSettings.MaskUse maskUse,
        Vec3 background) {
    /** The feed's pictures from one of its frames on. */
    public Capture.Frames open(int frame, int threads) {
        return new FeedReader(this, first + frame, threads, false);
    }

    /** As {@link #open}, but a picture may be overwritten by the next, which spares the garbage collector. */
    public Capture.Frames openReusing(int frame, int threads) {
        return new FeedReader(this, first + frame, threads, true);
    }

    /** A text of every file and setting that decides the pictures of a range of the feed's frames: the cache's key. */
    public String identity(int from, int to) {
        Camera size = feed.camera();
        Object lens = needsUndistortion() ? List.of(distortion, intrinsics(fullSize), intrinsics(undistorted)) : "";
        StringBuilder identity = new StringBuilder(List.of(
                        first + from,
                        first + to,
                        size.width(),
                        size.height(),
                        orientation,
                        lens,
                        masks.isEmpty() ? "" : maskUse,
                        background)
                .toString());
        List<Path> files = files(from, to);
        identity.append(Fingerprint.of(files));
        // The fingerprint only samples a large file, so the size and time still tell of an edit between its samples.
        for (Path file : files) {
            try {
                identity.append('\n')
                        .append(List.of(file.toRealPath(), Files.size(file), Files.getLastModifiedTime(file)));
            } catch (IOException fault) {
                throw InputException.unreadable(file, fault);
            }
        }
        return identity.toString();
    }

    /** Of the content of the files that hold the feed's frames and masks, whatever their names and times. */
    public String fingerprint() {
        return Fingerprint.of(files(0, feed.frames()));
    }

    private List<Path> files(int from, int to) {
        List<Path> files = new ArrayList<>(source.files(first + from, first + to));
        files.addAll(masks.size() > 1 ? masks.subList(first + from, first + to) : masks);
        return files;
    }

    /** The heap that one open reader needs at its peak. */
    public long workingBytes() {
        long pixels = (long) fullSize.width() * fullSize.height();
        return pixels * (needsUndistortion() || !masks.isEmpty() ? 28 : 12)
                + 16L * feed.camera().width() * feed.camera().height();
    }

    boolean needsUndistortion() {
        return !distortion.isNone() || !intrinsics(fullSize).equals(intrinsics(undistorted));
    }

    private static List<Number> intrinsics(Camera camera) {
        return List.of(camera.width(), camera.height(), camera.fx(), camera.fy(), camera.cx(), camera.cy());
    }
}
