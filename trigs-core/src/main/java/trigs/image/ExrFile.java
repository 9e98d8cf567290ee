package trigs.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVDictionaryEntry;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import trigs.io.FfmpegLibraries;
import trigs.math.Vec3;

/** Reads OpenEXR, whose values are linear light, as the sRGB picture that a viewer shows. Above 1 they are clipped. */
final class ExrFile {
    /** FFmpeg's planes are green, blue, red, alpha. */
    private static final int[] PLANE_OF_CHANNEL = {2, 0, 1};

    private static final int ALPHA_PLANE = 3;
    private static final int MAGIC = 0x01312f76;

    private ExrFile() {}

    /** {@link FfmpegLibraries#require} must have been called. */
    static Picture read(byte[] file, long maxPixels, Vec3 background) throws IOException {
        requireWhole(file);
        AVCodec codec = avcodec.avcodec_find_decoder(avcodec.AV_CODEC_ID_EXR);
        AVCodecContext decoder = avcodec.avcodec_alloc_context3(codec);
        AVPacket packet = avcodec.av_packet_alloc();
        AVFrame frame = avutil.av_frame_alloc();
        try {
            check(avcodec.avcodec_open2(decoder.max_pixels(maxPixels), codec, (AVDictionary) null));
            check(avcodec.av_new_packet(packet, file.length));
            packet.data().put(file);
            check(avcodec.avcodec_send_packet(decoder, packet));
            check(avcodec.avcodec_receive_frame(decoder, frame));
            return toPicture(frame, background);
        } finally {
            avutil.av_frame_free(frame);
            avcodec.av_packet_free(packet);
            avcodec.avcodec_free_context(decoder);
        }
    }

    private static void check(int status) throws IOException {
        if (status < 0) {
            throw new IOException(
                    FfmpegLibraries.describe(status) + "; an EXR needs R, G and B, or Y, as half or full floats");
        }
    }

    /**
     * FFmpeg leaves the blocks that a file lacks unwritten, and reports nothing. After the header's attributes comes a
     * table of the blocks' offsets, which ends where the first block starts. A block states its length.
     */
    private static void requireWhole(byte[] file) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        if (bytes.getInt(0) != MAGIC) {
            throw new IOException("not an EXR");
        }
        boolean tiled = (file[5] & 0x02) != 0;
        boolean severalParts = (file[5] & 0x10) != 0;
        bytes.position(8);
        do {
            while (skipName(bytes)) {
                skipName(bytes);
                int size = bytes.getInt();
                bytes.position(bytes.position() + size);
            }
        } while (severalParts && file[bytes.position()] != 0);
        bytes.position(bytes.position() + (severalParts ? 1 : 0));
        int lengthAt = (severalParts ? 4 : 0) + (tiled ? 16 : 4);
        for (long firstBlock = file.length; bytes.position() < firstBlock; ) {
            long block = bytes.getLong();
            long data = block + lengthAt + Integer.BYTES;
            if (block < bytes.position()
                    || data > file.length
                    || data + bytes.getInt((int) block + lengthAt) > file.length) {
                throw new IOException("it is cut short");
            }
            firstBlock = Math.min(firstBlock, block);
        }
    }

    /** Moves past a text that ends with a zero, and returns whether it had any letters. */
    private static boolean skipName(ByteBuffer bytes) {
        int letters = 0;
        while (bytes.get() != 0) {
            letters++;
        }
        return letters > 0;
    }

    private static Picture toPicture(AVFrame frame, Vec3 background) throws IOException {
        boolean grey = frame.format() == avutil.AV_PIX_FMT_GRAYF32LE;
        boolean hasAlpha = frame.format() == avutil.AV_PIX_FMT_GBRAPF32LE;
        if (!grey && !hasAlpha && frame.format() != avutil.AV_PIX_FMT_GBRPF32LE) {
            throw new IOException("it holds whole numbers, not light");
        }
        // FFmpeg's own writer stores a video's values as they are, without making them linear.
        AVDictionaryEntry writer = avutil.av_dict_get(frame.metadata(), "writer", null, 0);
        boolean linear = writer == null || !writer.value().getString().equals("lavc");
        Picture picture = new Picture(frame.width(), frame.height());
        byte[] alpha = new byte[hasAlpha ? picture.pixels() : 0];
        float[] cover = new float[picture.width()];
        float[] row = new float[picture.width()];
        for (int y = 0; y < picture.height(); y++) {
            if (hasAlpha) {
                row(frame, ALPHA_PLANE, y).get(cover);
                for (int x = 0; x < cover.length; x++) {
                    alpha[y * cover.length + x] = level(cover[x]);
                }
            }
            for (int channel = 0; channel < 3; channel++) {
                row(frame, grey ? 0 : PLANE_OF_CHANNEL[channel], y).get(row);
                for (int x = 0, at = channel * picture.pixels() + y * row.length; x < row.length; x++, at++) {
                    // Linear colours are stored multiplied by their alpha.
                    picture.rgb()[at] = level(linear ? srgb(cover[x] > 0 ? row[x] / cover[x] : row[x]) : row[x]);
                }
            }
        }
        if (hasAlpha) {
            Backdrop.showThrough(picture, alpha, background);
        }
        return picture;
    }

    private static FloatBuffer row(AVFrame frame, int plane, int y) {
        long start = (long) y * frame.linesize(plane);
        return frame.data(plane)
                .position(start)
                .limit(start + (long) Float.BYTES * frame.width())
                .asByteBuffer()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asFloatBuffer();
    }

    private static double srgb(double light) {
        return light <= 0.0031308 ? 12.92 * light : 1.055 * Math.pow(light, 1 / 2.4) - 0.055;
    }

    private static byte level(double value) {
        return (byte) Math.max(0, Math.min(255, Math.round(255 * value)));
    }
}
