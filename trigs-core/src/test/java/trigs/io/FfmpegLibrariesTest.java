package trigs.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import trigs.testing.TestData;
import trigs.video.VideoFile;

@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class FfmpegLibrariesTest {
    private static final Pattern SYMBOL_VERSION = Pattern.compile("\0(GLIBC_2|GLIBCXX_3\\.4|CXXABI_1\\.3)\\.(\\d+)");

    private static Stream<String> classPath() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator));
    }

    private static boolean holdsNatives(String jar) {
        return jar.matches(".*/(ffmpeg|javacpp)-[^/]*-linux-x86_64\\.jar");
    }

    /** RHEL 7 has glibc 2.17 and the libstdc++ of GCC 4.8. */
    @Test
    void theNativesAskForNoSymbolThatAnOldClusterLacks() throws IOException {
        Map<String, Integer> newest = new TreeMap<>();
        for (String jar : classPath().filter(FfmpegLibrariesTest::holdsNatives).toList()) {
            try (ZipFile zip = new ZipFile(jar)) {
                for (ZipEntry entry : Collections.list(zip.entries())) {
                    // An ELF file's dynamic strings come before its code.
                    String start =
                            new String(zip.getInputStream(entry).readNBytes(1 << 21), StandardCharsets.ISO_8859_1);
                    SYMBOL_VERSION
                            .matcher(start)
                            .results()
                            .forEach(version ->
                                    newest.merge(version.group(1), Integer.parseInt(version.group(2)), Math::max));
                }
            }
        }
        assertThat(newest.get("GLIBC_2")).isLessThanOrEqualTo(17);
        assertThat(newest.get("GLIBCXX_3.4")).isLessThanOrEqualTo(19);
        assertThat(newest.getOrDefault("CXXABI_1.3", 0)).isLessThanOrEqualTo(7);
    }

    @Test
    void aHostWhereTheyDoNotLoadGetsTheCauseAndAWayRound() throws Exception {
        List<URL> others = new ArrayList<>();
        for (String entry : classPath().filter(jar -> !holdsNatives(jar)).toList()) {
            others.add(Path.of(entry).toUri().toURL());
        }
        try (URLClassLoader loader =
                new URLClassLoader(others.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Class<?> video = loader.loadClass(VideoFile.class.getName());
            Throwable fault = catchThrowable(
                    () -> video.getConstructor(Path.class).newInstance(TestData.fixture("video/h264.mts")));
            assertThat(fault.getCause().getClass().getName()).isEqualTo(WorkFailedException.class.getName());
            assertThat(fault.getCause())
                    .hasMessageContainingAll("FFmpeg does not load", "jni", "glibc", "images/CAMERA");
        }
    }
}
