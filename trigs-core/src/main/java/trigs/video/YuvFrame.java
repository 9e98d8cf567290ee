package trigs.video;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVPixFmtDescriptor;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.IntPointer;

/**
 * A decoded frame whose chroma has half the width of its luma, as nearly every camera records it.
 *
 * @param planes Y, Cb and Cr, in the decoder's own memory
 */
public record YuvFrame(Format format, List<Plane> planes) {
    private static final Set<Integer> FULL_RANGE_FORMATS =
            Set.of(avutil.AV_PIX_FMT_YUVJ420P, avutil.AV_PIX_FMT_YUVJ422P);
    private static final Set<Integer> OTHER_FORMATS = Set.of(
            avutil.AV_PIX_FMT_YUV420P,
            avutil.AV_PIX_FMT_YUV422P,
            avutil.AV_PIX_FMT_YUV420P10LE,
            avutil.AV_PIX_FMT_YUV422P10LE);

    /** Samples of one byte, or of two above 8 bits. {@code stride} is in bytes. */
    public record Plane(ByteBuffer bytes, int stride) {}

    /**
     * How samples become colours.
     *
     * @param chromaX where the first chroma sample lies, in luma pixels from the centre of the first
     * @param chromaY the first chroma sample's vertical position, in the same unit
     * @param gains four factors for limited range: Cr in red, Cb in blue, and the Cb and the Cr subtracted from green
     */
    public record Format(
            int width,
            int height,
            int bits,
            boolean halfHeightChroma,
            double chromaX,
            double chromaY,
            boolean fullRange,
            List<Double> gains) {}

    /** Wraps a decoded frame. Empty for any other pixel format, and for a side of odd length. */
    static Optional<YuvFrame> of(AVFrame frame) {
        boolean fullRange = FULL_RANGE_FORMATS.contains(frame.format());
        if (!(fullRange || OTHER_FORMATS.contains(frame.format())) || (frame.width() | frame.height()) % 2 != 0) {
            return Optional.empty();
        }
        AVPixFmtDescriptor descriptor = avutil.av_pix_fmt_desc_get(frame.format());
        boolean halfHeight = descriptor.log2_chroma_h() == 1;
        // In 256ths of a pixel. Without a stated position, chroma lies midway between its luma samples.
        int[] x = {128};
        int[] y = {128};
        avutil.av_chroma_location_enum_to_pos(x, y, frame.chroma_location());
        IntPointer matrix = swscale.sws_getCoefficients(frame.colorspace());
        Format format = new Format(
                frame.width(),
                frame.height(),
                descriptor.comp(0).depth(),
                halfHeight,
                x[0] / 256.0,
                halfHeight ? y[0] / 256.0 : 0,
                fullRange || frame.color_range() == avutil.AVCOL_RANGE_JPEG,
                IntStream.range(0, 4).mapToObj(i -> matrix.get(i) / 65536.0).toList());
        return Optional.of(new YuvFrame(
                format,
                IntStream.range(0, 3)
                        .mapToObj(index -> plane(frame, index, frame.height() >> (index > 0 && halfHeight ? 1 : 0)))
                        .toList()));
    }

    private static Plane plane(AVFrame frame, int index, int rows) {
        int stride = frame.linesize(index);
        return new Plane(
                frame.data(index).capacity((long) stride * rows).asByteBuffer().order(ByteOrder.LITTLE_ENDIAN), stride);
    }
}
