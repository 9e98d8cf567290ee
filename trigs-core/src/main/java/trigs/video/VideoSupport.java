package trigs.video;

import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avutil.av_version_info;

import java.util.List;
import java.util.stream.Collectors;

/** What the bundled FFmpeg can do on this host. */
public final class VideoSupport {
    private static final List<String> CODECS = List.of("h264", "hevc", "vp9", "av1", "prores");

    private VideoSupport() {}

    /** Describes FFmpeg in one line. Throws a LinkageError if FFmpeg's native libraries do not load. */
    public static String describe() {
        String readable = CODECS.stream()
                .filter(codec -> avcodec_find_decoder(
                                avcodec_descriptor_get_by_name(codec).id())
                        != null)
                .collect(Collectors.joining(", "));
        String writable = avcodec_find_encoder_by_name("libopenh264") == null ? "nothing" : "h264";
        return "FFmpeg " + av_version_info().getString() + "; reads " + readable + "; writes " + writable;
    }
}
