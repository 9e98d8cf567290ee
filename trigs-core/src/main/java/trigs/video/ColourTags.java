package trigs.video;

import java.util.Optional;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.global.avutil;

/** What a stream says of its colours, by FFmpeg's numbers. */
record ColourTags(int matrix, int transfer, int primaries) {
    static ColourTags of(AVCodecParameters codec) {
        return new ColourTags(codec.color_space(), codec.color_trc(), codec.color_primaries());
    }

    /** Fills each unspecified tag from {@code other}. */
    ColourTags orElse(ColourTags other) {
        return new ColourTags(
                matrix == avutil.AVCOL_SPC_UNSPECIFIED ? other.matrix : matrix,
                transfer == avutil.AVCOL_TRC_UNSPECIFIED ? other.transfer : transfer,
                primaries == avutil.AVCOL_PRI_UNSPECIFIED ? other.primaries : primaries);
    }

    /** The tone map that the stream needs; empty if it is not HDR. */
    Optional<ToneMap> toneMap() {
        return switch (transfer) {
            case avutil.AVCOL_TRC_ARIB_STD_B67 -> Optional.of(ToneMap.HLG);
            case avutil.AVCOL_TRC_SMPTE2084 -> Optional.of(ToneMap.PQ);
            default -> Optional.empty();
        };
    }
}
