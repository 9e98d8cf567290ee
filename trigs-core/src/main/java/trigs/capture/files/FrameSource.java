package trigs.capture.files;

import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.math.Vec3;
import trigs.video.VideoFile;
import trigs.video.VideoReader;

/** The frames of one camera as they lie on disk. */
@Internal
public sealed interface FrameSource {
    /** The video, the frame folder or the photo, for messages. */
    Path path();

    /** A frame's stored size and orientation. */
    PictureFiles.Header header(int frame);

    int frames();

    /** Whether the orientation in the {@link #header} applies, whatever the calibration's layout does with EXIF. */
    boolean isOriented();

    /** This footage, such that {@link #isOriented} is true. */
    default FrameSource oriented() {
        return this instanceof Pictures files ? new Pictures(files.pictures(), files.listed(), true) : this;
    }

    /** The files that hold a range of frames. */
    List<Path> files(int from, int to);

    /** Reads the pixels as stored, from a frame on. */
    Capture.Frames open(int first, Vec3 background, int threads);

    /** A video. It is probed on first use, so that a damaged one can be excluded. */
    final class Video implements FrameSource {
        private final Path path;
        private @Nullable VideoFile probed;

        public Video(Path path) {
            this.path = path;
        }

        public synchronized VideoFile file() {
            if (probed == null) {
                probed = new VideoFile(path);
            }
            return probed;
        }

        @Override
        public Path path() {
            return path;
        }

        @Override
        public PictureFiles.Header header(int frame) {
            return file().header();
        }

        @Override
        public int frames() {
            return file().frames();
        }

        @Override
        public boolean isOriented() {
            return true;
        }

        @Override
        public List<Path> files(int from, int to) {
            return List.of(path);
        }

        @Override
        public Capture.Frames open(int first, Vec3 background, int threads) {
            return new VideoFrames(new VideoReader(file(), first, threads), background);
        }
    }

    /** A video's frames. Its reader can also give them before their conversion to RGB. */
    record VideoFrames(VideoReader reader, Vec3 background) implements Capture.Frames {
        @Override
        public Picture next() {
            return reader.next(background);
        }

        @Override
        public void skip() {
            reader.skip();
        }

        @Override
        public void close() {
            reader.close();
        }
    }

    /**
     * A file for each frame.
     *
     * @param listed whether a calibration gives the files' order; otherwise their names do
     * @param isOriented whether the first file's EXIF orientation applies to all, as in a rig that trigs calibrated
     */
    record Pictures(List<Path> pictures, boolean listed, boolean isOriented) implements FrameSource {
        public Pictures(List<Path> pictures, boolean listed) {
            this(pictures, listed, false);
        }

        public static Pictures photo(Path file) {
            return new Pictures(List.of(file), true);
        }

        @Override
        public Path path() {
            return pictures.size() == 1 ? pictures.get(0) : Folders.parent(pictures.get(0));
        }

        @Override
        public PictureFiles.Header header(int frame) {
            PictureFiles.Header own = PictureFiles.header(pictures.get(frame));
            // A fixed camera that points down may change its tag from frame to frame, though its picture never turns.
            return isOriented && frame > 0
                    ? new PictureFiles.Header(
                            own.width(), own.height(), header(0).orientation())
                    : own;
        }

        @Override
        public int frames() {
            return pictures.size();
        }

        @Override
        public List<Path> files(int from, int to) {
            return pictures.subList(from, to);
        }

        @Override
        public Capture.Frames open(int first, Vec3 background, int threads) {
            Iterator<Path> files = pictures.listIterator(first);
            return new Capture.Frames() {
                @Override
                public Picture next() {
                    return PictureFiles.read(files.next(), background);
                }

                @Override
                public void skip() {
                    files.next();
                }

                @Override
                public void close() {}
            };
        }
    }
}
