package trigs.video;

import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVCodecParserContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.IntPointer;
import org.jspecify.annotations.Nullable;

/** Finds the packets that are not frames of their own: AVCHD camcorders store each field of H.264 in its own packet. */
final class FieldPairs implements AutoCloseable {
    private final AVCodecContext context = avcodec.avcodec_alloc_context3(null);
    private final @Nullable AVCodecParserContext parser;
    private final BytePointer unusedData = new BytePointer();
    private final IntPointer unusedSize = new IntPointer(1);

    /** What the last packet coded: a frame, a top field or a bottom field. */
    private int structure;

    private boolean frameIsOpen;

    FieldPairs(AVCodecParameters codec) {
        avcodec.avcodec_parameters_to_context(context, codec);
        parser = codec.codec_id() == avcodec.AV_CODEC_ID_H264 ? avcodec.av_parser_init(codec.codec_id()) : null;
        if (parser != null) {
            parser.flags(parser.flags() | AVCodecParserContext.PARSER_FLAG_COMPLETE_FRAMES);
        }
    }

    /** Whether a packet codes a single field. Only its headers are parsed. */
    boolean isField(AVPacket packet) {
        if (parser == null) {
            return false;
        }
        avcodec.av_parser_parse2(
                parser, context, unusedData, unusedSize, packet.data(), packet.size(), packet.pts(), packet.dts(), -1);
        structure = parser.picture_structure();
        return structure == avcodec.AV_PICTURE_STRUCTURE_TOP_FIELD
                || structure == avcodec.AV_PICTURE_STRUCTURE_BOTTOM_FIELD;
    }

    /** Whether a packet completes the frame before it. Call this for every packet of the stream, in order. */
    boolean isSecondField(AVPacket packet) {
        int before = structure;
        boolean field = isField(packet);
        boolean second = field && frameIsOpen && structure != before;
        frameIsOpen = field && !second;
        return second;
    }

    @Override
    public void close() {
        if (parser != null) {
            avcodec.av_parser_close(parser);
        }
        avcodec.avcodec_free_context(context);
        unusedSize.close();
    }
}
