package trigs.video;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * Which frames a video has and when each is shown, found with next to no decoding. This makes a seek frame-exact.
 *
 * @param ticks ascending, one for each frame
 * @param slack how far a decoded frame's time may lie from its entry
 * @param fps 0 if the file does not say
 * @param packets empty where the container's index was enough
 * @param counted whether the packets do not say when they are shown, as in AVI, so that a frame is known only by how
 *     many were decoded before it
 * @param undecodable how many frames at the start refer to footage before the file began; they are not in {@code ticks}
 */
record FrameTimes(
        long[] ticks,
        double secondsPerTick,
        long slack,
        double fps,
        List<StoredPacket> packets,
        boolean counted,
        int undecodable) {
    /** The most frames that an H.264 or HEVC decoder may delay in order to reorder them. */
    static final int MAX_REORDERED = 16;

    /** The rate assumed for a file that has neither times nor a rate. */
    private static final double USUAL_FPS = 30;

    static FrameTimes of(Demuxer demuxer) {
        return fromIndex(demuxer).orElseGet(() -> fromPackets(demuxer));
    }

    /** An MP4's index holds decoding times. They give the showing times where the rate is even and nothing is cut. */
    private static Optional<FrameTimes> fromIndex(Demuxer demuxer) {
        AVStream stream = demuxer.stream();
        int count = avformat.avformat_index_get_entries_count(stream);
        if (count < 2 || count != stream.nb_frames() || stream.start_time() == Demuxer.NO_TIME) {
            return Optional.empty();
        }
        long origin = avformat.avformat_index_get_entry(stream, 0).timestamp();
        long step = avformat.avformat_index_get_entry(stream, 1).timestamp() - origin;
        long[] ticks = new long[count];
        for (int i = 0; i < count; i++) {
            AVIndexEntry entry = avformat.avformat_index_get_entry(stream, i);
            ticks[i] = stream.start_time() + entry.timestamp() - origin;
            boolean uneven = i > 0 && Math.abs(ticks[i] - ticks[i - 1] - step) > step / 8;
            if (step <= 0 || uneven || (entry.flags() & AVIndexEntry.AVINDEX_DISCARD_FRAME) != 0) {
                return Optional.empty();
            }
        }
        // The last group of pictures shows whether the file is whole, a cut has left a hole, or entries are fields.
        demuxer.seek(ticks[count - 1]);
        long last = Demuxer.NO_TIME;
        boolean reordered = false;
        try (FieldPairs fields = new FieldPairs(stream.codecpar())) {
            for (AVPacket packet = demuxer.next(); packet != null; packet = demuxer.next()) {
                if ((packet.flags() & avcodec.AV_PKT_FLAG_CORRUPT) != 0
                        || packet.pts() == Demuxer.NO_TIME
                        || fields.isField(packet)) {
                    return Optional.empty();
                }
                last = Math.max(last, packet.pts());
                reordered |= packet.pts() != packet.dts();
            }
        }
        boolean asPredicted = last != Demuxer.NO_TIME && Math.abs(last - ticks[count - 1]) <= step / 3;
        return asPredicted && (reordered || stream.codecpar().video_delay() == 0)
                ? Optional.of(new FrameTimes(
                        ticks, avutil.av_q2d(stream.time_base()), step / 3, guessedFps(demuxer), List.of(), false, 0))
                : Optional.empty();
    }

    private static FrameTimes fromPackets(Demuxer demuxer) {
        Path file = demuxer.file();
        List<StoredPacket> packets = StoredPacket.listAll(file);
        List<StoredPacket> frames =
                packets.stream().filter(StoredPacket::isFrame).toList();
        long[] pts = frames.stream().mapToLong(StoredPacket::pts).toArray();
        long[] dts = frames.stream().mapToLong(StoredPacket::dts).toArray();
        long[] sorted = Arrays.stream(pts).sorted().toArray();
        boolean timed = isAscending(sorted);
        // If frames are reordered but their times ascend as stored, the stream was copied from a container without
        // showing times.
        boolean timedAsStored = demuxer.stream().codecpar().video_delay() > 0
                && isAscending(pts)
                && packets.stream().noneMatch(StoredPacket::discarded);
        boolean restarts = !isAscending(Arrays.stream(dts)
                .filter(time -> time != Demuxer.NO_TIME)
                .distinct()
                .toArray());
        boolean counted = !timed || timedAsStored || restarts;

        boolean bare = (demuxer.format().iformat().flags() & avformat.AVFMT_NOTIMESTAMPS) != 0;
        Opening opening = counted || !opensCleanly(packets) ? Opening.decode(file, packets) : new Opening(0, 0);
        if (opening.undecodable() >= frames.size()) {
            throw StoredPacket.cutShort(file, 0);
        }
        double fps = bare ? standardRate(opening.statedFps()) : guessedFps(demuxer);
        double secondsPerTick = avutil.av_q2d(demuxer.stream().time_base());
        long[] ticks = timed && !restarts ? sorted : dts;
        if (bare || !isAscending(ticks)) {
            ticks = LongStream.range(0, frames.size()).toArray();
            secondsPerTick = 1 / (fps > 0 ? fps : USUAL_FPS);
        } else {
            fps = measuredIfOtherwise(fps, ticks, secondsPerTick);
        }
        ticks = Arrays.copyOfRange(ticks, opening.undecodable(), ticks.length);
        return new FrameTimes(ticks, secondsPerTick, 0, fps, packets, counted, opening.undecodable());
    }

    /** Whether every time is known and later than the one before. */
    private static boolean isAscending(long[] times) {
        return IntStream.range(0, times.length).allMatch(i -> times[i] > (i == 0 ? Demuxer.NO_TIME : times[i - 1]));
    }

    /** Whether the first packet is a key frame, and nothing is shown before it. */
    private static boolean opensCleanly(List<StoredPacket> packets) {
        return packets.isEmpty()
                || packets.get(0).discarded()
                || (packets.get(0).key()
                        && packets.stream()
                                .filter(StoredPacket::isFrame)
                                .allMatch(
                                        packet -> packet.pts() >= packets.get(0).pts()));
    }

    private static double guessedFps(Demuxer demuxer) {
        return standardRate(avutil.av_q2d(avformat.av_guess_frame_rate(demuxer.format(), demuxer.stream(), null)));
    }

    /**
     * Halves a stated rate that is twice the measured one, as containers state for fields and AVI does for B-frames.
     */
    private static double measuredIfOtherwise(double fps, long[] ticks, double secondsPerTick) {
        double measured = (ticks.length - 1) / ((ticks[ticks.length - 1] - ticks[0]) * secondsPerTick);
        return Math.abs(fps / measured - 2) < 0.1 ? standardRate(fps / 2) : fps;
    }

    /** Snaps a rate to the nearest NTSC rate if it is very close. Matroska returns 60000/1001 as 19001/317. */
    private static double standardRate(double rate) {
        double ntsc = Math.rint(rate * 1.001) * 1000 / 1001;
        return !(rate > 0 && Double.isFinite(rate)) ? 0 : Math.abs(rate - ntsc) < 1e-5 * rate ? ntsc : rate;
    }

    /**
     * The result of decoding the first few frames. A recording that was cut may start with frames that cannot be
     * decoded.
     */
    private record Opening(int undecodable, double statedFps) {
        static Opening decode(Path file, List<StoredPacket> packets) {
            try (PacketCursor cursor = new PacketCursor(file, packets, true);
                    StreamDecoder decoder = new StreamDecoder(file, cursor.demuxer().stream(), 1)) {
                int key = IntStream.range(0, packets.size())
                        .filter(i -> packets.get(i).key())
                        .findFirst()
                        .orElse(0);
                cursor.moveTo(key);
                // The lost frames are those before the key frame, and those stored straight after it that never appear.
                int follower = key + 1 < packets.size() && packets.get(key + 1).secondField() ? key + 2 : key + 1;
                long firstKept = Long.MAX_VALUE;
                for (int i = 0;
                        i <= 2 * MAX_REORDERED && firstKept > follower && decoder.next(cursor::next) >= 0;
                        i++) {
                    if (decoder.frame().pts() > key) {
                        firstKept = Math.min(firstKept, decoder.frame().pts());
                    }
                }
                int lost = (int) IntStream.range(0, firstKept == Long.MAX_VALUE ? key : (int) firstKept)
                        .filter(i -> i != key && packets.get(i).isFrame())
                        .count();
                return new Opening(lost, decoder.statedFps());
            }
        }
    }
}
