package trigs.video;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.IntPointer;
import trigs.image.Orientation;
import trigs.image.PictureFiles;
import trigs.io.InputException;

/** What is known of a video without decoding it. Holds nothing open. */
public final class VideoFile {
    private static final Pattern EXTENSION = Pattern.compile("(?i)[^.].*\\.(mp4|m4v|mov|mkv|webm|avi|mxf)");
    private static final int MAX_SIDE = 16_384;

    private final Path path;
    private final PictureFiles.Header header;
    private final FrameTimes times;
    private final double secondsPerTick;
    private final double fps;

    public VideoFile(Path path) {
        this.path = path;
        try (Demuxer demuxer = new Demuxer(path)) {
            AVStream stream = demuxer.stream();
            AVCodecParameters codec = stream.codecpar();
            header = new PictureFiles.Header(codec.width(), codec.height(), orientation(codec));
            if (Math.min(codec.width(), codec.height()) < 1 || Math.max(codec.width(), codec.height()) > MAX_SIDE) {
                throw new InputException(
                        path,
                        "declares frames of " + codec.width() + "x" + codec.height() + "; a side must be from 1 to "
                                + MAX_SIDE + ". If it is damaged, copy it again.");
            }
            secondsPerTick = avutil.av_q2d(stream.time_base());
            fps = standardRate(avutil.av_q2d(avformat.av_guess_frame_rate(demuxer.format(), stream, null)));
            times = FrameTimes.of(path, demuxer);
        }
    }

    /** Judges by the name. */
    public static boolean isVideo(Path file) {
        return EXTENSION.matcher(String.valueOf(file.getFileName())).matches();
    }

    public Path path() {
        return path;
    }

    /** The size as stored, and the rotation that the file asks for. */
    public PictureFiles.Header header() {
        return header;
    }

    public int frames() {
        return times.ticks().length;
    }

    /** 0 if the file does not say. */
    public double fps() {
        return fps;
    }

    /** The first frame before {@code end} that is shown more than half a frame away from n / fps. */
    public OptionalInt firstUnevenFrame(int end) {
        long[] ticks = times.ticks();
        return IntStream.range(0, fps > 0 ? end : 0)
                .filter(n -> Math.abs((ticks[n] - ticks[0]) * secondsPerTick * fps - n) > 0.5)
                .findFirst();
    }

    /** When each frame is shown, in seconds after the first. */
    public double[] timeStamps() {
        long[] ticks = times.ticks();
        return Arrays.stream(ticks)
                .mapToDouble(tick -> (tick - ticks[0]) * secondsPerTick)
                .toArray();
    }

    FrameTimes times() {
        return times;
    }

    /** Matroska rounds a frame's length, so that 60000/1001 comes back as 19001/317. */
    private static double standardRate(double rate) {
        double ntsc = Math.rint(rate * 1.001) * 1000 / 1001;
        return !(rate > 0 && Double.isFinite(rate)) ? 0 : Math.abs(rate - ntsc) < 1e-5 * rate ? ntsc : rate;
    }

    private static Orientation orientation(AVCodecParameters codec) {
        AVPacketSideData data = avcodec.av_packet_side_data_get(
                codec.coded_side_data(), codec.nb_coded_side_data(), avcodec.AV_PKT_DATA_DISPLAYMATRIX);
        if (data == null || data.size() < 9 * Integer.BYTES) {
            return Orientation.UPRIGHT;
        }
        // A stored (x, y) is shown at (m0 x + m3 y, m1 x + m4 y).
        IntPointer m = new IntPointer(data.data());
        return Math.abs(m.get(0)) >= Math.abs(m.get(1))
                ? Orientation.of(false, m.get(0) < 0, m.get(4) < 0)
                : Orientation.of(true, m.get(1) < 0, m.get(3) < 0);
    }
}
