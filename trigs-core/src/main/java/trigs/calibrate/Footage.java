package trigs.calibrate;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.image.Resampler;
import trigs.io.InputException;
import trigs.math.Vec3;
import trigs.video.VideoFile;
import trigs.video.VideoReader;

/** One camera's video or folder of frames. Its pictures come upright, at the size at which they are worked on. */
final class Footage {
    /** Points are located to a tenth of a pixel at this size, so more pixels would add time and little else. */
    private static final int WORKING_SIDE = 1280;

    private static final double USUAL_FPS = 30;

    /** Over more frames than this, seeking is quicker than decoding on. */
    private static final int SEEK_BEYOND = 120;

    private final String name;
    private final List<Path> files;
    private final @Nullable VideoFile video;
    private final PictureFiles.Header header;
    private final double fps;
    private final double[] times;

    /** @param statedFps overrides the video's own rate and time stamps */
    Footage(String name, List<Path> files, @Nullable Double statedFps) {
        this.name = name;
        this.files = files;
        video = VideoFile.isVideo(files.get(0)) ? new VideoFile(files.get(0)) : null;
        header = video != null ? video.header() : PictureFiles.header(files.get(0));
        double rate = statedFps != null ? statedFps : video != null && video.fps() > 0 ? video.fps() : USUAL_FPS;
        fps = rate;
        times = video != null && statedFps == null
                ? video.timeStamps()
                : IntStream.range(0, video != null ? video.frames() : files.size())
                        .mapToDouble(frame -> frame / rate)
                        .toArray();
    }

    String name() {
        return name;
    }

    Path path() {
        return files.get(0);
    }

    Optional<VideoFile> video() {
        return Optional.ofNullable(video);
    }

    double fps() {
        return fps;
    }

    double time(int frame) {
        return times[frame];
    }

    /** The time of the last frame. */
    double duration() {
        return times[times.length - 1];
    }

    int nearestFrame(double time) {
        int found = Arrays.binarySearch(times, time);
        int after = Math.min(times.length - 1, found < 0 ? -found - 1 : found);
        return after > 0 && time - times[after - 1] < times[after] - time ? after - 1 : after;
    }

    /** Of the upright picture as it was filmed. */
    int width() {
        return header.orientation().swapsAxes() ? header.height() : header.width();
    }

    int height() {
        return header.orientation().swapsAxes() ? header.width() : header.height();
    }

    /** A side of the picture as it was filmed, at the working size. */
    int working(int side) {
        return (int) Math.max(1, Math.round(side * Math.min(1, (double) WORKING_SIDE / Math.max(width(), height()))));
    }

    Reader reader() {
        return new Reader();
    }

    /** Gives frames in ascending order. */
    final class Reader implements AutoCloseable {
        private @Nullable VideoReader decoder;
        private int next;

        Picture frame(int frame) {
            Picture stored = video == null ? PictureFiles.read(files.get(frame)) : decode(video, frame);
            if (video == null && (stored.width() != header.width() || stored.height() != header.height())) {
                throw new InputException(
                        files.get(frame),
                        "is not the size of camera " + name + "'s first frame. Give a camera frames of one size.");
            }
            return header.orientation()
                    .apply(Resampler.resize(stored, working(header.width()), working(header.height())));
        }

        private Picture decode(VideoFile file, int frame) {
            if (decoder == null || frame - next > SEEK_BEYOND) {
                close();
                decoder = new VideoReader(file, frame, 1);
                next = frame;
            }
            for (; next < frame; next++) {
                decoder.skip();
            }
            next++;
            return decoder.next(Vec3.ZERO);
        }

        @Override
        public void close() {
            if (decoder != null) {
                decoder.close();
                decoder = null;
            }
        }
    }
}
