package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import trigs.checkpoint.GaussianPly;
import trigs.io.Npy;
import trigs.testing.Carousel;

/** A file within its limits that cannot fit the heap gets status 2 and its name. One small JVM runs every case. */
class SmallHeapTest {
    @TempDir
    Path root;

    private final List<Path> files = new ArrayList<>();
    private final List<String> commands = new ArrayList<>();

    /** Runs each argument as a command whose words are separated by tabs, and prints a line for each. */
    public static void main(String[] commands) {
        for (String command : commands) {
            Invocation result = Invocation.trigs((Object[]) command.split("\t", -1));
            System.out.println(result.status() + " " + result.err().replace('\n', ' '));
        }
    }

    @Test
    @Timeout(240)
    void everyKindOfFileIsRefusedByName() throws Exception {
        capture("transforms.json", "{\"frames\": [" + "{},".repeat(1_000_000) + "{}]}");
        capture("cameras.xml", "<document><chunk>" + "<a/>".repeat(1_000_000) + "</chunk></document>");
        capture("calibration.toml", "matrix = [" + "{},".repeat(1_000_000) + "{}]");
        capture("intri.yml", "K_0: [" + "{},".repeat(1_000_000) + "{}]");
        lengthen(capture("poses_bounds.npy", latin(Npy.header("<f8", 1_000_000, 17))), 200_000_000);
        Path images = capture(
                "images.txt",
                IntStream.range(0, 200_000)
                        .mapToObj(i -> i + " 1 0 0 0 0 0 0 1 " + i + ".png\n\n")
                        .collect(Collectors.joining()));
        Files.writeString(images.resolveSibling("cameras.txt"), "1 PINHOLE 8 8 8 8 4 4\n");

        Path picture = Files.createDirectories(root.resolve("pictures")).resolve("0.png");
        ImageIO.write(new BufferedImage(6000, 4000, BufferedImage.TYPE_BYTE_BINARY), "png", picture.toFile());
        add(picture, "eval", "--renders", picture.getParent(), "--truth", picture.getParent(), "--lpips", "none");

        Path model = root.resolve("model.ply");
        GaussianPly.write(Carousel.gaussians(1), model);
        String ply = latin(Files.readAllBytes(model)).replace("vertex 1\n", "vertex 1000000\n");
        lengthen(Files.writeString(model, ply, StandardCharsets.ISO_8859_1), 400_000_000);
        add(model, "export", "--ckpt", model, "--out", root.resolve("model.trigs"));

        List<String> lines = runInSmallJvm();
        assertThat(lines).hasSameSizeAs(files);
        for (int i = 0; i < files.size(); i++) {
            assertThat(lines.get(i))
                    .startsWith("2 ")
                    .contains(files.get(i) + ": ", "Java heap", "-Xmx")
                    .doesNotContain("Gaussians");
        }
    }

    private List<String> runInSmallJvm() throws IOException {
        ProcessBuilder jvm = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        "-Xmx48m",
                        "-XX:ObjectAlignmentInBytes=64",
                        "-XX:+UseParallelGC",
                        "-XX:TieredStopAtLevel=1",
                        "-Djava.awt.headless=true",
                        "-cp",
                        System.getProperty("java.class.path"),
                        SmallHeapTest.class.getName())
                .redirectError(root.resolve("errors.txt").toFile());
        jvm.command().addAll(commands);
        return jvm.start().inputReader().lines().toList();
    }

    /** Adds an {@code inspect} of a folder that holds this file alone. */
    private Path capture(String name, String content) throws IOException {
        Path folder = Files.createDirectory(root.resolve("capture-" + files.size()));
        Path file = Files.writeString(folder.resolve(name), content, StandardCharsets.ISO_8859_1);
        add(file, "inspect", "--scene", folder);
        return file;
    }

    private void add(Path file, Object... words) {
        files.add(file);
        commands.add(List.of(words).stream().map(String::valueOf).collect(Collectors.joining("\t")));
    }

    private static String latin(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }

    /** The added zeros take no room on disk. */
    private static void lengthen(Path file, long bytes) throws IOException {
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.setLength(bytes);
        }
    }
}
