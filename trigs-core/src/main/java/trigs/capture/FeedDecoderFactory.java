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
    boolean isInClip(CalibratedCamera calibrated) {
        double frame = calibrated.start() * recording.fps();
        return recording.instants() == 0
                || ((clip.first() == 0 || frame > clip.first() - 0.5)
                        && (clip.end() == recording.instants() || frame < clip.end() - 0.5));
    }

    FeedDecoder decoder(CalibratedCamera calibrated, FrameSource footage, boolean heldOut) {
        boolean single = recording.instants() > 0;
        int first = single ? 0 : clip.first();
        int frames = single ? 1 : clip.frames();
        requirePresent(calibrated, footage.files(first, first + frames));
        Intrinsics intrinsics = calibrated.intrinsics().get();
        boolean oriented =
                footage instanceof FrameSource.Video || calibration.reader().appliesExif();
        PictureGeometry geometry = PictureGeometry.of(
                calibrated,
                intrinsics,
                footage.files(first, first + 1).get(0),
                footage.header(first),
                oriented,
                reporter);
        Feed feed = new Feed(calibrated.name(), shrunk(geometry.camera()), heldOut, frames, start(calibrated));
        return new FeedDecoder(
                feed,
                footage,
                first,
                geometry.orientation(),
                geometry.camera(),
                intrinsics.distortion(),
                masks(calibrated, first, first + frames),
                settings.masks(),
                settings.background());
    }

    /** For a camera whose pictures are absent. Where it states no size, its principal point is taken as the middle. */
    Feed calibrationOnly(CalibratedCamera calibrated, boolean heldOut) {
        Intrinsics intrinsics = calibrated.intrinsics().get();
        int width = intrinsics.hasSize() ? intrinsics.width() : Math.max(1, (int) (2 * intrinsics.cx() - 0.5));
        int height = intrinsics.hasSize() ? intrinsics.height() : Math.max(1, (int) (2 * intrinsics.cy() - 0.5));
        return new Feed(
                calibrated.name(),
                shrunk(intrinsics.camera(width, height, calibrated.pose().get())),
                heldOut,
                0,
                start(calibrated));
    }

    private double start(CalibratedCamera calibrated) {
        return recording.instants() == 0
                ? calibrated.start()
                : (calibrated.start() * recording.fps() - clip.first()) / clip.fps();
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

    private List<Path> masks(CalibratedCamera calibrated, int from, int to) {
        if (settings.masks() == CaptureSettings.MaskUse.OFF) {
            return List.of();
        }
        List<Path> masks = calibrated.masks().isEmpty()
                ? folder.masks(calibrated, CaptureFolder.MASK_FOLDERS)
                : calibrated.masks();
        if (masks.isEmpty() && settings.masks() == CaptureSettings.MaskUse.BACKGROUND) {
            // These mark the foreground, not what is valid, so they serve only to cut the subject out.
            masks = folder.masks(calibrated, "seg");
        }
        if (masks.size() > 1) {
            Optional<String> gap = calibrated.masks().isEmpty()
                            && masks.size()
                                    != Objects.requireNonNull(calibrated.footage())
                                            .frames()
                    ? new FrameNumbering(masks).firstBreak()
                    : Optional.empty();
            if (masks.size() < to || gap.isPresent()) {
                throw new InputException(
                        Folders.parent(masks.get(0)),
                        "has " + masks.size() + " masks for camera " + calibrated.name()
                                + gap.map(where -> ", going " + where).orElse("") + ", and the clip needs the first "
                                + to + ". Give one for each frame or one for all, or set 'masks: off'.");
            }
        }
        requirePresent(calibrated, masks.size() > 1 ? masks.subList(from, to) : masks);
        return masks;
    }

    private void requirePresent(CalibratedCamera calibrated, List<Path> files) {
        for (Path file : files) {
            if (!Files.isRegularFile(file)) {
                throw new InputException(
                        file,
                        "is missing, though " + Names.of(calibration.path()) + " needs it for camera "
                                + calibrated.name() + ". Restore it, or list the camera under exclude_cameras.");
            }
        }
    }
}
