package trigs.capture;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import trigs.capture.files.FrameNumbering;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.capture.formats.Recording;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.video.VideoFile;

/** The range of frames that is used, and its rate. */
record FrameRange(int first, int frames, double fps) {
    private static final double USUAL_FPS = 30;

    /** The relative difference at which two rates are not the same. It tells 59.94 from 60. */
    private static final double RATE_TOLERANCE = 3e-4;

    /** {@code footage} is by camera. */
    static FrameRange of(
            Recording recording, Map<String, FrameSource> footage, CaptureSettings settings, Reporter reporter) {
        Comparator<Map.Entry<String, FrameSource>> byLength =
                Comparator.comparingInt(entry -> entry.getValue().frames());
        Optional<Map.Entry<String, FrameSource>> shortest =
                footage.entrySet().stream().min(byLength).filter(any -> recording.instants() == 0);
        int available = shortest.map(entry -> entry.getValue().frames()).orElse(Math.max(1, recording.instants()));
        int first = settings.startFrame();
        int frames = Objects.requireNonNullElse(settings.frames(), Math.max(1, available - first));
        Path limiting = shortest.map(entry -> entry.getValue().path()).orElse(settings.folder());
        String has = shortest.map(entry -> "camera " + entry.getKey() + " ").orElse("") + "has " + available
                + (available == 1 ? " frame" : " frames");
        if ((long) first + frames > available) {
            throw new InputException(
                    limiting,
                    has + ", but frames " + first + " to " + ((long) first + frames - 1)
                            + " were asked for. Lower --frames or --start-frame.");
        }
        footage.entrySet().stream()
                .max(byLength)
                .filter(longest -> longest.getValue().frames() > available)
                .ifPresent(longest -> reporter.warn(limiting + ": " + has + ", where camera " + longest.getKey()
                        + " has " + longest.getValue().frames()
                        + ". All are taken to start together, and the clip ends with the shortest."));
        FrameRange clip = new FrameRange(first, frames, rate(recording, footage, settings, frames, reporter));
        clip.checkContinuity(footage, reporter);
        return clip;
    }

    int end() {
        return first + frames;
    }

    private static double rate(
            Recording recording,
            Map<String, FrameSource> footage,
            CaptureSettings settings,
            int frames,
            Reporter reporter) {
        if (settings.fps() != null) {
            return settings.fps();
        }
        List<VideoFile> videos = footage.values().stream()
                .filter(FrameSource.Video.class::isInstance)
                .map(video -> ((FrameSource.Video) video).file())
                .filter(video -> video.fps() > 0)
                .sorted(Comparator.comparingDouble(VideoFile::fps))
                .toList();
        if (videos.isEmpty()) {
            if (recording.fps() == 0 && frames > 1) {
                reporter.note("The capture states no frame rate; taking 30 fps. --fps sets another.");
            }
            return recording.fps() > 0 ? recording.fps() : USUAL_FPS;
        }
        VideoFile usual = videos.get(videos.size() / 2);
        for (VideoFile video : videos) {
            if (Math.abs(video.fps() / usual.fps() - 1) > RATE_TOLERANCE) {
                throw new InputException(
                        video.path(),
                        String.format(
                                Locale.ROOT,
                                "runs at %.3f fps, but %s at %.3f. Convert the videos to one rate, or give --fps if they do match frame for frame.",
                                video.fps(),
                                Names.of(usual.path()),
                                usual.fps()));
            }
        }
        return usual.fps();
    }

    /** A dropped frame puts a camera out of step with the others from there on. */
    private void checkContinuity(Map<String, FrameSource> footage, Reporter reporter) {
        Map<String, FrameNumbering> numberings = new LinkedHashMap<>();
        footage.forEach((camera, frames) -> {
            if (frames instanceof FrameSource.Video video) {
                video.file()
                        .firstUnevenFrame(end())
                        .ifPresent(frame -> reporter.warn(
                                video.path() + ": camera " + camera + " drops frames or varies its rate from frame "
                                        + frame + " on, so it may be out of step. Convert it to a constant rate."));
            } else if (frames instanceof FrameSource.Stills stills && !stills.listed()) {
                numberings.put(camera, new FrameNumbering(stills.files(0, end())));
            }
        });
        FrameNumbering.compare(numberings, reporter);
    }
}
