package trigs.io;

import java.nio.charset.StandardCharsets;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.Loader;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;

/** Loads the bundled FFmpeg, which reads video and EXR and writes video. */
public final class FfmpegLibraries {
    private static final String WITHOUT_IT =
            " Or do without it: unpack each video to images/CAMERA/%06d.png, and render into a folder.";

    private static boolean loaded;
    private static @Nullable LinkageError failure;

    private FfmpegLibraries() {}

    /** Must precede any other use of FFmpeg, so that a host that cannot run FFmpeg gets a message and no stack trace. */
    public static synchronized void require() {
        if (!loaded && failure == null) {
            try {
                Loader.load(avformat.class);
                Loader.load(swscale.class);
                avutil.av_log_set_level(avutil.AV_LOG_QUIET);
                loaded = true;
            } catch (LinkageError fault) {
                failure = fault;
            }
        }
        if (failure != null) {
            throw new WorkFailedException(explain(failure), failure);
        }
    }

    /** Whether this is the archive without video: it has JavaCPP's native library for this platform, but not FFmpeg's. */
    @Internal
    public static boolean isLeftOut() {
        return hasNatives("javacpp") && !hasNatives("ffmpeg");
    }

    private static boolean hasNatives(String library) {
        return FfmpegLibraries.class.getResource("/org/bytedeco/" + library + "/" + Loader.getPlatform() + "/") != null;
    }

    /** FFmpeg's message for a negative status code. */
    public static String describe(int status) {
        byte[] text = new byte[128];
        avutil.av_strerror(status, text, text.length);
        return new String(text, StandardCharsets.UTF_8).trim();
    }

    private static String explain(LinkageError fault) {
        if (isLeftOut()) {
            return "this copy of trigs has no FFmpeg, so video and EXR cannot be used. Install an archive whose name does not end in no-video."
                    + WITHOUT_IT;
        }
        Throwable cause = fault;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        return "the bundled FFmpeg does not load on this " + System.getProperty("os.name") + " "
                + System.getProperty("os.arch") + " host (" + cause.getMessage()
                + "), so video and EXR cannot be used. On Linux it needs glibc 2.17 and libstdc++, and a folder that"
                + " allows programs to run: TRIGS_JAVA_OPTS=-Dorg.bytedeco.javacpp.cachedir=DIR names another than"
                + " ~/.javacpp." + WITHOUT_IT;
    }
}
