package trigs.calibrate;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import trigs.calibrate.RigCalibration.Placed;
import trigs.capture.CapturePlan;
import trigs.io.AtomicFile;
import trigs.io.InputException;
import trigs.io.TextFiles;
import trigs.video.VideoFile;

/**
 * The capture folder that a calibration is written to. Beside the model lie the checksums of what was written, so that
 * a later run replaces only that, and never a calibration that was made or edited elsewhere.
 */
final class OutputFolder {
    private static final String CHECKSUMS = "trigs-calibrate.crc";
    private static final String SYNC = "sync.json";

    private final Path root;
    private final Path source;

    /** Refuses a folder that holds someone else's calibration, or that cannot be written to. */
    OutputFolder(Path root, Path source) {
        this.root = root;
        this.source = source;
        List<Path> present = new ArrayList<>(List.of(root.resolve(SYNC)));
        if (Files.isDirectory(root)) {
            present.addAll(CapturePlan.calibrations(root));
        }
        for (String stem : List.of("cameras", "images", "points3D")) {
            present.addAll(List.of(model().resolve(stem + ".txt"), model().resolve(stem + ".bin")));
        }
        List<String> own = checksums();
        for (Path file : present) {
            if (Files.exists(file)
                    && !isSame(file, model())
                    && (Files.isDirectory(file) || !own.contains(checksum(bytes(file))))) {
                throw new InputException(
                        file,
                        "is a calibration that 'trigs calibrate' did not write, or it was changed since. Name another"
                                + " place with --out, or move it away.");
            }
        }
        Path existing = root.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            throw new InputException(
                    existing, "is not a folder that can be written to. Name another place with --out.");
        }
    }

    Path model() {
        return root.resolve("sparse").resolve("0");
    }

    /** Refuses other footage where the links to this footage will go. */
    void requireRoomFor(Map<String, List<Path>> footage) {
        links(footage).forEach((link, file) -> {
            if (Files.exists(link, LinkOption.NOFOLLOW_LINKS) && !isSame(link, file)) {
                throw new InputException(
                        link, "is in the way of a link to " + file + ". Name an empty folder with --out.");
            }
        });
    }

    /** Away from the videos, it also links to them, so that the folder is a whole capture. */
    void write(Map<String, String> modelFiles, List<Placed> cameras, Map<String, List<Path>> footage) {
        links(footage).forEach(OutputFolder::link);
        ObjectNode offsets = JsonNodeFactory.instance.objectNode();
        cameras.forEach(camera -> offsets.put(camera.name(), Math.round(camera.offset() * 1e6) / 1e6));
        Map<Path, byte[]> files = new LinkedHashMap<>();
        files.put(root.resolve(SYNC), utf8(offsets.toPrettyString() + "\n"));
        modelFiles.forEach((name, text) -> files.put(model().resolve(name), utf8(text)));
        List<String> sums = files.values().stream().map(OutputFolder::checksum).toList();
        // While the files are replaced, both sets count as our own, so that an interrupted run can be repeated.
        writeChecksums(Stream.concat(checksums().stream(), sums.stream()).toList());
        files.forEach((file, bytes) -> AtomicFile.write(file, out -> out.write(bytes)));
        writeChecksums(sums);
    }

    private Map<Path, Path> links(Map<String, List<Path>> footage) {
        Map<Path, Path> links = new LinkedHashMap<>();
        if (!isSame(root, source)) {
            footage.forEach((name, files) -> files.forEach(file -> {
                String own = String.valueOf(file.getFileName());
                links.put(
                        VideoFile.isVideo(file)
                                ? root.resolve("videos").resolve(name + own.substring(own.lastIndexOf('.')))
                                : root.resolve("images").resolve(name).resolve(own),
                        file.toAbsolutePath());
            }));
        }
        return links;
    }

    /** Windows lets few users make symbolic links, but all make hard ones. */
    private static void link(Path link, Path file) {
        try {
            Files.createDirectories(link.toAbsolutePath().getParent());
            if (!Files.exists(link)) {
                try {
                    Files.createSymbolicLink(link, file);
                } catch (IOException | UnsupportedOperationException refused) {
                    Files.createLink(link, file);
                }
            }
        } catch (IOException fault) {
            throw InputException.unwritable(link, fault);
        }
    }

    private List<String> checksums() {
        Path file = model().resolve(CHECKSUMS);
        return Files.exists(file) ? TextFiles.read(file).lines().toList() : List.of();
    }

    private void writeChecksums(List<String> sums) {
        AtomicFile.write(model().resolve(CHECKSUMS), out -> out.write(utf8(String.join("\n", sums) + "\n")));
    }

    private static String checksum(byte[] bytes) {
        CRC32 sum = new CRC32();
        sum.update(bytes);
        return Long.toHexString(sum.getValue());
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static byte[] bytes(Path file) {
        try {
            return Files.readAllBytes(file);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    private static boolean isSame(Path a, Path b) {
        try {
            return Files.isSameFile(a, b);
        } catch (IOException absent) {
            return false;
        }
    }
}
