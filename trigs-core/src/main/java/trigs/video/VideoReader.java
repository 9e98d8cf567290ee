package trigs.video;

import java.util.Optional;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;
import trigs.image.Picture;
import trigs.math.Vec3;

/** Decodes a video's frames in order, from any frame on. Decoding starts at a key frame before it. */
public final class VideoReader implements AutoCloseable {
    private static final String CHANGED = "its size or pixel format is not the video's";

    private final VideoFile video;
    private final FrameDecoder decoder;
    private @Nullable Deinterlacer deinterlacer;
    private @Nullable RgbConverter converter;
    private int next;

    public VideoReader(VideoFile video, int first, int threads) {
        this.video = video;
        next = first;
        decoder = new FrameDecoder(video, threads);
    }

    /** The pixels as stored, with {@code background} showing through any transparency. HDR is tone-mapped. */
    public Picture next(Vec3 background) {
        AVFrame frame = deinterlaced(decoded());
        if (converter == null) {
            converter = new RgbConverter(frame, video.colours());
        }
        if (!converter.accepts(frame)) {
            throw decoder.damaged(CHANGED);
        }
        next++;
        return converter.convert(frame, background);
    }

    /**
     * The next frame before its conversion to RGB, valid until the next call. If the frame is HDR or has another pixel
     * format, this returns nothing and leaves the frame for {@link #next}.
     */
    public Optional<YuvFrame> nextYuv() {
        AVFrame frame = decoded();
        if (video.colours().toneMap().isPresent() || YuvFrame.of(frame).isEmpty()) {
            return Optional.empty();
        }
        Optional<YuvFrame> yuv = YuvFrame.of(deinterlaced(frame));
        next++;
        return yuv;
    }

    public void skip() {
        next++;
    }

    private AVFrame decoded() {
        AVFrame frame = decoder.frame(next);
        if (frame.width() != video.header().width()
                || frame.height() != video.header().height()) {
            throw decoder.damaged(CHANGED);
        }
        // ProRes often states the colour matrix only in the container, and the decoder's frames do not inherit it.
        if (frame.colorspace() == avutil.AVCOL_SPC_UNSPECIFIED) {
            frame.colorspace(video.colours().matrix());
        }
        return frame;
    }

    private AVFrame deinterlaced(AVFrame frame) {
        if (frame.interlaced_frame() == 0 || video.frames() < 2) {
            return frame;
        }
        if (deinterlacer == null) {
            deinterlacer = new Deinterlacer(video);
        }
        return deinterlacer.apply(frame, next);
    }

    @Override
    public void close() {
        if (converter != null) {
            converter.close();
        }
        if (deinterlacer != null) {
            deinterlacer.close();
        }
        decoder.close();
    }
}
