package trigs.video;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_GLOBAL_HEADER;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_rescale_ts;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_from_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_frame;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;
import static org.bytedeco.ffmpeg.global.avformat.av_interleaved_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_output_context2;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avformat.avio_open;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_MPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_EAGAIN;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_EOF;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GBRP;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;
import static org.bytedeco.ffmpeg.global.avutil.av_d2q;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_make_writable;
import static org.bytedeco.ffmpeg.global.avutil.av_inv_q;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_set;
import static org.bytedeco.ffmpeg.global.swscale.SWS_ACCURATE_RND;
import static org.bytedeco.ffmpeg.global.swscale.SWS_AREA;
import static org.bytedeco.ffmpeg.global.swscale.SWS_CS_ITU709;
import static org.bytedeco.ffmpeg.global.swscale.sws_freeContext;
import static org.bytedeco.ffmpeg.global.swscale.sws_getCoefficients;
import static org.bytedeco.ffmpeg.global.swscale.sws_getContext;
import static org.bytedeco.ffmpeg.global.swscale.sws_scale;
import static org.bytedeco.ffmpeg.global.swscale.sws_setColorspaceDetails;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.swscale.SwsContext;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;
import trigs.image.Picture;
import trigs.io.AtomicFile;
import trigs.io.FfmpegLibraries;
import trigs.io.InputException;
import trigs.io.WorkFailedException;

/**
 * Writes an H.264 MP4 in limited-range BT.709 4:2:0, tagged as such, which is what every player shows alike. That
 * format has even sides only, so an odd picture has its last row or column repeated.
 */
public final class VideoWriter implements AutoCloseable {
    private static final int MACROBLOCK = 16;
    /** H.264 level 5.2, the encoder's highest: 4096x2304. */
    private static final int MAX_MACROBLOCKS = 36_864;
    /** H.264's quantiser, set near the point where the loss stops being visible. */
    private static final int QUANTISER = 17;
    /** The picture's channel in each plane of FFmpeg's planar RGB, which runs green, blue, red. */
    private static final int[] CHANNEL_OF_PLANE = {1, 2, 0};

    {
        // This runs before the fields below, which need the libraries.
        FfmpegLibraries.require();
    }

    private final Path file;
    private final AtomicFile output;
    private final int width;
    private final int height;
    private final AVFormatContext container = new AVFormatContext(null);
    private final AVIOContext bytes = new AVIOContext(null);
    private final AVFrame rgb = av_frame_alloc();
    private final AVFrame yuv = av_frame_alloc();
    private final AVPacket packet = av_packet_alloc();
    private final AVCodecContext encoder = avcodec_alloc_context3(avcodec_find_encoder_by_name("libopenh264"));
    private final SwsContext converter;
    private long frames;

    /** The file appears at {@link #finish}; until then an older one of its name is left alone. */
    public VideoWriter(Path file, int width, int height, double fps) {
        if (Math.ceil((double) width / MACROBLOCK) * Math.ceil((double) height / MACROBLOCK) > MAX_MACROBLOCKS) {
            throw new InputException(
                    file,
                    width + "x" + height
                            + " is more than the H.264 encoder's 4096x2304; render a smaller size, or PNGs into a folder");
        }
        this.file = file;
        this.output = new AtomicFile(file);
        this.width = Math.max(MACROBLOCK, width + width % 2);
        this.height = Math.max(MACROBLOCK, height + height % 2);
        converter = sws_getContext(
                this.width,
                this.height,
                AV_PIX_FMT_GBRP,
                this.width,
                this.height,
                AV_PIX_FMT_YUV420P,
                SWS_AREA | SWS_ACCURATE_RND,
                null,
                null,
                (DoublePointer) null);
        try {
            IntPointer matrix = sws_getCoefficients(SWS_CS_ITU709);
            int unity = 1 << 16;
            check(sws_setColorspaceDetails(converter, matrix, 1, matrix, 0, 0, unity, unity));
            check(av_frame_get_buffer(
                    rgb.format(AV_PIX_FMT_GBRP).width(this.width).height(this.height), 0));
            check(av_frame_get_buffer(
                    yuv.format(AV_PIX_FMT_YUV420P).width(this.width).height(this.height), 0));
            openEncoder(fps);
            openContainer();
        } catch (RuntimeException fault) {
            close();
            throw fault;
        }
    }

    private void openEncoder(double fps) {
        encoder.width(width).height(height).pix_fmt(AV_PIX_FMT_YUV420P);
        encoder.framerate(av_d2q(fps, 100_000)).time_base(av_inv_q(encoder.framerate()));
        encoder.color_range(AVCOL_RANGE_MPEG)
                .colorspace(AVCOL_SPC_BT709)
                .color_primaries(AVCOL_PRI_BT709)
                .color_trc(AVCOL_TRC_BT709);
        encoder.profile(AVCodecContext.FF_PROFILE_H264_HIGH)
                .qmin(QUANTISER)
                .qmax(QUANTISER)
                .gop_size((int) Math.ceil(fps));
        encoder.thread_count(1).flags(encoder.flags() | AV_CODEC_FLAG_GLOBAL_HEADER);
        check(avcodec_open2(encoder, (AVCodec) null, (PointerPointer<?>) null));
    }

    private void openContainer() {
        // The prefix keeps FFmpeg from reading a folder's name as a protocol.
        BytePointer address = new BytePointer("file:" + output.draft(), StandardCharsets.UTF_8);
        check(avformat_alloc_output_context2(container, null, new BytePointer("mp4"), address));
        check(av_opt_set(container.priv_data(), "movflags", "+faststart+write_colr", 0));
        AVStream stream = avformat_new_stream(container, null)
                .time_base(encoder.time_base())
                .avg_frame_rate(encoder.framerate());
        check(avcodec_parameters_from_context(stream.codecpar(), encoder));
        check(avio_open(bytes, address, AVIO_FLAG_WRITE));
        check(avformat_write_header(container.pb(bytes), (PointerPointer<?>) null));
    }

    /** Adds a frame of the size that the writer was given. */
    public void write(Picture picture) {
        write(picture, frames);
    }

    /** Stamps the picture as frame {@code number}, which leaves a gap if that is later than the next. */
    void write(Picture picture, long number) {
        frames = number;
        byte[] row = new byte[width];
        for (int plane = 0; plane < 3; plane++) {
            BytePointer data = rgb.data(plane);
            for (int y = 0; y < height; y++) {
                int from = (CHANNEL_OF_PLANE[plane] * picture.height() + Math.min(y, picture.height() - 1))
                        * picture.width();
                System.arraycopy(picture.rgb(), from, row, 0, picture.width());
                Arrays.fill(row, picture.width(), width, row[picture.width() - 1]);
                data.position((long) y * rgb.linesize(plane)).put(row, 0, width);
            }
        }
        check(av_frame_make_writable(yuv));
        check(sws_scale(converter, rgb.data(), rgb.linesize(), 0, height, yuv.data(), yuv.linesize()));
        encode(yuv.pts(frames++));
    }

    public void finish() {
        encode(null);
        check(av_write_trailer(container));
        check(avio_closep(bytes));
        output.commit();
    }

    private void encode(@Nullable AVFrame frame) {
        check(avcodec_send_frame(encoder, frame));
        for (int status = avcodec_receive_packet(encoder, packet);
                status != AVERROR_EAGAIN() && status != AVERROR_EOF;
                status = avcodec_receive_packet(encoder, packet)) {
            check(status);
            av_packet_rescale_ts(
                    packet.duration(1),
                    encoder.time_base(),
                    container.streams(0).time_base());
            check(av_interleaved_write_frame(container, packet));
        }
    }

    private void check(int status) {
        if (status < 0) {
            throw new WorkFailedException(file + ": the video cannot be written (" + FfmpegLibraries.describe(status)
                    + "); check the disk, or render PNGs into a folder");
        }
    }

    @Override
    public void close() {
        if (!bytes.isNull()) {
            avio_closep(bytes);
        }
        avformat_free_context(container);
        avcodec_free_context(encoder);
        sws_freeContext(converter);
        av_packet_free(packet);
        av_frame_free(rgb);
        av_frame_free(yuv);
        output.close();
    }
}
