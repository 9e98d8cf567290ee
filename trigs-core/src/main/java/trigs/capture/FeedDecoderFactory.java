package trigs.capture;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.decode.FeedDecoder;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameNumbering;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.capture.formats.CalibrationFile;
import trigs.capture.formats.CaptureFolder;
import trigs.capture.formats.Recording;
import trigs.io.InputException;
import trigs.io.Reporter;

/** Applies the settings to each selected camera, and checks its files against its calibration. */
record FeedDecoderFactory(
        CaptureFolder folder,
        CalibrationFile calibration,
        Recording recording,
        CaptureSettings settings,
        FrameRange clip,
        Reporter reporter) {
    /** Whether a picture of a moving camera falls within the clip. Any other source does. */
    boolean isInClip(CalibratedCamera source) {
        double frame = source.start() * recording.fps();
        return recording.instants() == 0
                || ((clip.first() == 0 || frame > clip.first() - 0.5)
                        && (clip.end() == recording.instants() || frame < clip.end() - 0.5));
    }

    FeedDecoder reel(CalibratedCamera source, FrameSource footage, boolean heldOut) {
        boolean snapshot = recording.instants() > 0;
        int first = snapshot ? 0 : clip.first();
        int frames = snapshot ? 1 : clip.frames();
        requirePresent(source, footage.files(first, first + frames));
        Intrinsics lens = source.lens().get();
        boolean turned =
                footage instanceof FrameSource.Video || calibration.reader().turnsPhotos();
        PictureGeometry framing = PictureGeometry.of(
                source, lens, footage.files(first, first + 1).get(0), footage.header(first), turned, reporter);
        Feed feed = new Feed(source.name(), shrunk(framing.camera()), heldOut, frames, start(source));
        return new FeedDecoder(
                feed,
                footage,
                first,
                framing.turn(),
                framing.camera(),
                lens.distortion(),
                masks(source, first, first + frames),
                settings.masks(),
                settings.background());
    }

    /** For a camera whose pictures are absent. Where it states no size, its principal point is taken as the middle. */
    Feed calibrationOnly(CalibratedCamera source, boolean heldOut) {
        Intrinsics lens = source.lens().get();
        int width = lens.hasSize() ? lens.width() : Math.max(1, (int) (2 * lens.cx() - 0.5));
        int height = lens.hasSize() ? lens.height() : Math.max(1, (int) (2 * lens.cy() - 0.5));
        return new Feed(
                source.name(), shrunk(lens.camera(width, height, source.pose().get())), heldOut, 0, start(source));
    }

    private double start(CalibratedCamera source) {
        return recording.instants() == 0
                ? source.start()
                : (source.start() * recording.fps() - clip.first()) / clip.fps();
    }

    private Camera shrunk(Camera camera) {
        int width = (int) Math.round(camera.width() / settings.downscale());
        int height = (int) Math.round(camera.height() / settings.downscale());
        if (Math.min(width, height) < 1) {
            throw new InputException(
                    settings.folder(),
                    "has pictures of " + camera.width() + "x" + camera.height()
                            + ", of which the downscale leaves nothing. Lower --downscale.");
        }
        return camera.resized(width, height);
    }

    private List<Path> masks(CalibratedCamera source, int from, int to) {
        if (settings.masks() == CaptureSettings.MaskUse.OFF) {
            return List.of();
        }
        List<Path> masks = source.masks().isEmpty() ? folder.masks(source, CaptureFolder.MASK_FOLDERS) : source.masks();
        if (masks.isEmpty() && settings.masks() == CaptureSettings.MaskUse.BACKGROUND) {
            // These mark the foreground, not what is valid, so they serve only to cut the subject out.
            masks = folder.masks(source, "seg");
        }
        if (masks.size() > 1) {
            Optional<String> gap = source.masks().isEmpty()
                            && masks.size()
                                    != Objects.requireNonNull(source.footage()).frames()
                    ? new FrameNumbering(masks).firstBreak()
                    : Optional.empty();
            if (masks.size() < to || gap.isPresent()) {
                throw new InputException(
                        Folders.parent(masks.get(0)),
                        "has " + masks.size() + " masks for camera " + source.name()
                                + gap.map(where -> ", going " + where).orElse("") + ", and the clip needs the first "
                                + to + ". Give one for each frame or one for all, or set 'masks: off'.");
            }
        }
        requirePresent(source, masks.size() > 1 ? masks.subList(from, to) : masks);
        return masks;
    }

    private void requirePresent(CalibratedCamera source, List<Path> files) {
        for (Path file : files) {
            if (!Files.isRegularFile(file)) {
                throw new InputException(
                        file,
                        "is missing, though " + Names.of(calibration.path()) + " needs it for camera " + source.name()
                                + ". Restore it, or list the camera under exclude_cameras.");
            }
        }
    }
}
