package trigs.video;

import java.nio.file.Path;
import java.util.List;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.jspecify.annotations.Nullable;

/** Reads a video's packets from any exact packet on, even in a container whose own seeking is inexact. */
final class PacketCursor implements AutoCloseable {
    private final List<StoredPacket> packets;
    private final boolean numbered;
    private Demuxer demuxer;
    private int next;
    private @Nullable AVPacket pending;

    /** With {@code numbered}, each packet's pts is replaced by its index, which a decoder hands on to its frame. */
    PacketCursor(Path file, List<StoredPacket> packets, boolean numbered) {
        this.packets = packets;
        this.numbered = numbered;
        demuxer = new Demuxer(file);
    }

    /** The open file, valid until the next {@link #moveTo}. */
    Demuxer demuxer() {
        return demuxer;
    }

    /** The next packet, valid until the next call; null at the end. */
    @Nullable
    AVPacket next() {
        AVPacket packet = pending != null ? pending : demuxer.next();
        pending = null;
        if (packet != null && numbered) {
            packet.pts(next).dts(Demuxer.NO_TIME);
        }
        next++;
        return packet;
    }

    /**
     * Seeks near a packet and recognises it by its offset in the file. If that fails, packets are counted from the
     * start.
     */
    void moveTo(int index) {
        if (index == next) {
            return;
        }
        pending = index > 0 ? find(packets.get(index)) : null;
        if (pending == null) {
            Demuxer reopened = new Demuxer(demuxer.file());
            demuxer.close();
            demuxer = reopened;
            for (int skipped = 0; skipped < index; skipped++) {
                demuxer.next();
            }
        }
        next = index;
    }

    private @Nullable AVPacket find(StoredPacket wanted) {
        long time = wanted.dts() != Demuxer.NO_TIME ? wanted.dts() : wanted.pts();
        if (time == Demuxer.NO_TIME || wanted.position() < 0) {
            return null;
        }
        demuxer.seek(time);
        AVPacket packet = demuxer.next();
        while (packet != null && packet.pos() < wanted.position()) {
            packet = demuxer.next();
        }
        return packet != null && packet.pos() == wanted.position() && packet.size() == wanted.bytes() ? packet : null;
    }

    @Override
    public void close() {
        demuxer.close();
    }
}
