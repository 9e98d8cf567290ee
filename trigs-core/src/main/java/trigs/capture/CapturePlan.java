package trigs.capture;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import trigs.camera.Feed;
import trigs.camera.OpticalAxes;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.capture.cache.FrameCache;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.decode.FeedDecoder;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.capture.formats.CalibrationFile;
import trigs.capture.formats.CaptureFolder;
import trigs.capture.formats.Recording;
import trigs.image.Picture;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.UserCache;
import trigs.math.Workers;

/** A capture folder, read and checked as far as that goes without decoding its frames. */
public final class CapturePlan {
    private final Path root;
    private final String layout;
    private final Path calibration;
    private final Rig rig;
    private final Map<String, FeedDecoder> decoders = new LinkedHashMap<>();
    private final List<Capture.Points> points;

    /** Sends what was chosen, and what is doubtful, to {@code reporter}. */
    public CapturePlan(CaptureSettings settings, Reporter reporter) {
        this(settings, Reading.AUTOMATIC, reporter);
    }

    /** The same, with some of the reader's choices made for it. */
    public CapturePlan(CaptureSettings settings, Reading reading, Reporter reporter) {
        root = settings.folder().toAbsolutePath().normalize();
        CaptureFolder folder = new CaptureFolder(root);
        CalibrationFile chosen = CalibrationFile.choose(folder, settings.calibration(), reporter);
        calibration = chosen.path();
        Recording recording = chosen.reader().read(folder, calibration, reporter);
        layout = recording.layout();
        CameraSelection selection = CameraSelection.of(recording, settings, calibration, reporter);
        Map<String, FrameSource> footage = new LinkedHashMap<>();
        for (CalibratedCamera calibrated : selection.cameras()) {
            if (calibrated.footage() != null) {
                footage.put(calibrated.name(), calibrated.footage());
            }
        }
        FrameRange clip = FrameRange.of(recording, footage, settings, reporter);
        FeedDecoderFactory factory = new FeedDecoderFactory(folder, chosen, recording, settings, clip, reporter);
        List<Feed> feeds = new ArrayList<>();
        List<CalibratedCamera> cameras = SyncOffsets.find(folder, calibration)
                .filter(file -> recording.instants() == 0)
                .map(file -> SyncOffsets.apply(file, selection.cameras(), reporter))
                .orElse(selection.cameras());
        for (CalibratedCamera calibrated :
                cameras.stream().filter(factory::isInClip).toList()) {
            boolean heldOut = selection.heldOut().contains(calibrated.name());
            if (calibrated.footage() == null) {
                feeds.add(factory.calibrationOnly(calibrated, heldOut));
            } else {
                FeedDecoder decoder = factory.decoder(calibrated, calibrated.footage(), heldOut);
                decoders.put(calibrated.name(), decoder);
                feeds.add(decoder.feed());
            }
        }
        if (feeds.isEmpty()) {
            throw new InputException(
                    calibration,
                    "has no picture from frame " + clip.first() + " to " + (clip.end() - 1)
                            + ". Widen the clip with --start-frame and --frames.");
        }
        rig = new Rig(feeds, clip.frames(), clip.fps(), settings.background());
        warnIfFacingAway(reporter);
        reportMasks(folder, settings.masks(), reporter);
        points = Clouds.choose(folder, recording, settings, rig, reporter);
    }

    /** In words, what a capture folder holds in the named layout, or else in any. */
    public static String expectedFiles(@Nullable String layout) {
        return CalibrationFile.expectedFiles(layout);
    }

    /** Scene keys that repeat the reading that was chosen. */
    public Map<String, String> choices() {
        return Map.of();
    }

    /** The warnings that testing the calibration against the pictures gave. With {@link #choices} set there is no test. */
    public List<String> findings() {
        return List.of();
    }

    public String layout() {
        return layout;
    }

    /** The file or folder that the cameras came from. */
    public Path calibration() {
        return calibration;
    }

    /** A feed has no frames where the calibration came without any pictures. */
    public Rig rig() {
        return rig;
    }

    public List<Capture.Points> points() {
        return points;
    }

    /** Decodes two frames to estimate what is not cached yet. */
    public CacheSize cacheSize() {
        return cache(UserCache.folder("frames")).size();
    }

    /** A feed's pictures from one of its frames on, decoded from the source. */
    public Capture.Frames decode(Feed feed, int frame) {
        FeedDecoder decoder = decoders.get(feed.name());
        if (decoder == null) {
            throw new InputException(
                    root,
                    "has no pictures of camera " + feed.name()
                            + ". Put them back, or check that this is the right capture.");
        }
        return decoder.open(frame, 1);
    }

    /** For training: first decodes the training cameras into the frame cache. */
    public Capture open(Workers workers, Reporter reporter) {
        return open(UserCache.folder("frames"), workers, reporter);
    }

    /** For scoring: decodes nothing until it is asked for. */
    public Capture openLazily() {
        return new Opened(UserCache.folder("frames"));
    }

    Capture open(Path cacheHome, Workers workers, Reporter reporter) {
        if (decoders.values().stream().allMatch(decoder -> decoder.feed().heldOut())) {
            throw new InputException(
                    root,
                    decoders.isEmpty()
                            ? "has a calibration but no pictures. Add videos/CAMERA.mp4, images/CAMERA/ or the photos that it lists."
                            : "has pictures of held-out cameras only. Hold out fewer with --test-cameras, or restore the others' pictures.");
        }
        List<String> heldOut = rig.heldOut().stream().map(Feed::name).toList();
        reporter.note(String.format(
                Locale.ROOT,
                "Capture: %s layout, %d training cameras, %d frame%s at %.5g fps. %s",
                layout,
                rig.training().size(),
                rig.frames(),
                rig.frames() == 1 ? "" : "s",
                rig.fps(),
                heldOut.isEmpty()
                        ? "No camera is held out; --test-cameras keeps some for scoring."
                        : "Held out: " + Names.list(heldOut) + "."));
        Opened capture = new Opened(cacheHome);
        capture.cache().fill(workers, reporter);
        return capture;
    }

    private FrameCache cache(Path cacheHome) {
        return new FrameCache(
                cacheHome,
                root,
                decoders.values().stream()
                        .filter(decoder -> !decoder.feed().heldOut())
                        .toList());
    }

    private void warnIfFacingAway(Reporter reporter) {
        List<Pose> poses =
                rig.feeds().stream().map(feed -> feed.camera().pose()).toList();
        boolean away = poses.size() > 2
                && OpticalAxes.crossing(poses)
                        .filter(point -> poses.stream()
                                .allMatch(pose -> pose.toCamera(point).z() < 0))
                        .isPresent();
        if (away) {
            reporter.warn(
                    calibration
                            + ": the cameras all face away from each other. Unless the rig looks outwards, the axis convention is wrong; 'trigs inspect --out rig.png' shows it.");
        }
    }

    private void reportMasks(CaptureFolder folder, CaptureSettings.MaskUse use, Reporter reporter) {
        List<String> unmasked = decoders.values().stream()
                .filter(decoder -> decoder.masks().isEmpty())
                .map(decoder -> decoder.feed().name())
                .toList();
        if (unmasked.size() < decoders.size()) {
            reporter.note("Pixels that are black in a mask "
                    + (use == CaptureSettings.MaskUse.EXCLUDE
                            ? "are left out of loss and scores"
                            : "take the background colour")
                    + ". 'masks:' in a scene file changes that.");
        }
        boolean expected = unmasked.size() < decoders.size()
                || use == CaptureSettings.MaskUse.BACKGROUND
                || (use == CaptureSettings.MaskUse.EXCLUDE
                        && folder.find(CaptureFolder.MASK_FOLDERS).isPresent());
        if (expected && !unmasked.isEmpty()) {
            reporter.warn(root + ": no masks for camera " + Names.list(unmasked)
                    + ", whose pictures are used whole. Masks are masks/CAMERA.png, or lie in masks/CAMERA/.");
        }
    }

    private final class Opened implements Capture {
        private final Path cacheHome;
        private @Nullable FrameCache cache;

        Opened(Path cacheHome) {
            this.cacheHome = cacheHome;
        }

        synchronized FrameCache cache() {
            if (cache == null) {
                cache = CapturePlan.this.cache(cacheHome);
            }
            return cache;
        }

        @Override
        public Rig rig() {
            return rig;
        }

        @Override
        public Picture picture(Feed feed, int frame) {
            return picture(feed, frame, null);
        }

        @Override
        public Picture picture(Feed feed, int frame, @Nullable Picture spare) {
            return cache().picture(feed, frame, spare);
        }

        @Override
        public Frames truth(Feed feed) {
            return decode(feed, 0);
        }

        @Override
        public List<Points> points() {
            return points;
        }

        /** No file stays open between pictures. */
        @Override
        public void close() {}
    }
}
