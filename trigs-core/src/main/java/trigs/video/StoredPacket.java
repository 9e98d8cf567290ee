package trigs.video;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import trigs.io.InputException;

/**
 * What is known of a video packet without decoding it. Either time may be {@link Demuxer#NO_TIME}.
 *
 * @param pts when it is shown, in the stream's ticks
 * @param dts when it is decoded
 * @param position its offset in the file; -1 where the container does not say
 * @param discarded whether an edit cut it out, so that it is decoded and not shown
 * @param secondField whether it only completes the interlaced frame that the packet before it began
 */
record StoredPacket(long pts, long dts, long position, int bytes, boolean key, boolean discarded, boolean secondField) {
    /** Seconds by which a container may overstate its length before the file counts as cut short. */
    private static final double LENGTH_SLACK = 0.25;

    /** Reads through the whole file, and refuses one that is cut short. */
    static List<StoredPacket> listAll(Path file) {
        try (Demuxer demuxer = new Demuxer(file);
                FieldPairs fields = new FieldPairs(demuxer.stream().codecpar())) {
            AVFormatContext format = demuxer.format();
            List<StoredPacket> packets = new ArrayList<>();
            double reached = 0;
            boolean whole = true;
            for (AVPacket packet = demuxer.nextOfAnyStream(); packet != null; packet = demuxer.nextOfAnyStream()) {
                long time = packet.pts() == Demuxer.NO_TIME ? packet.dts() : packet.pts();
                double tick =
                        avutil.av_q2d(format.streams(packet.stream_index()).time_base());
                reached = Math.max(reached, (time + packet.duration()) * tick);
                if (packet.stream_index() == demuxer.stream().index()) {
                    whole &= (packet.flags() & avcodec.AV_PKT_FLAG_CORRUPT) == 0;
                    packets.add(new StoredPacket(
                            packet.pts(),
                            packet.dts(),
                            packet.pos(),
                            packet.size(),
                            (packet.flags() & avcodec.AV_PKT_FLAG_KEY) != 0,
                            (packet.flags() & avcodec.AV_PKT_FLAG_DISCARD) != 0,
                            fields.isSecondField(packet)));
                }
            }
            // A transport stream has no index and states no length: FFmpeg estimates both.
            if (format.duration_estimation_method() == avformat.AVFMT_DURATION_FROM_STREAM) {
                whole &= packets.size() >= avformat.avformat_index_get_entries_count(demuxer.stream());
                whole &= reached >= format.duration() / (double) avutil.AV_TIME_BASE - LENGTH_SLACK;
            }
            if (!whole) {
                throw cutShort(file, packets.size());
            }
            return packets;
        }
    }

    static InputException cutShort(Path file, int frames) {
        return new InputException(file, "is cut short or damaged after " + frames + " frames. Copy it again.");
    }

    /** Whether the packet begins a frame that is shown. */
    boolean isFrame() {
        return !discarded && !secondField;
    }
}
