package trigs.web;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import trigs.io.AtomicFile;
import trigs.io.InputException;

/**
 * The folder of a site. An earlier export in it stays whole until the new manifest replaces its own, and files that no
 * export wrote are left alone.
 */
final class SiteFolder {
    static final String FORMAT = "trigs-web";

    private static final String MANIFEST = "scene.json";
    private static final String CHUNKS = "chunks";
    private static final Pattern CHUNK_NAME = Pattern.compile("[0-9]{6,}-[0-9a-f]{8}\\.bin");

    private final Path folder;
    private final Set<String> written = new HashSet<>();

    /** Refuses a folder in which an export would overwrite something else. */
    SiteFolder(Path folder) {
        this.folder = folder;
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new InputException(folder, "is a file, and a site is a folder. Give the name of a folder.");
        }
        try {
            if (!holdsExport()) {
                for (String name : new String[] {MANIFEST, "index.html", "trigs"}) {
                    if (Files.exists(folder.resolve(name))) {
                        throw new InputException(
                                folder.resolve(name),
                                "would be overwritten, and is not from an earlier export. Give another folder, such as one inside this.");
                    }
                }
            }
            Files.createDirectories(folder.resolve(CHUNKS));
        } catch (IOException fault) {
            throw InputException.unwritable(folder, fault);
        }
    }

    /** Returns the file's address in the site. It holds the checksum, so no cache can serve an earlier export's chunk. */
    String writeChunk(byte[] bytes, long checksum) {
        String name = String.format(Locale.ROOT, "%06d-%08x.bin", written.size(), checksum);
        AtomicFile.write(folder.resolve(CHUNKS).resolve(name), out -> out.write(bytes));
        written.add(name);
        return CHUNKS + "/" + name;
    }

    /** Also deletes the chunks of earlier exports. */
    void writeManifest(String json) {
        AtomicFile.write(folder.resolve(MANIFEST), out -> out.write(json.getBytes(StandardCharsets.UTF_8)));
        try (Stream<Path> files = Files.list(folder.resolve(CHUNKS))) {
            for (Path file : files.toList()) {
                String name = file.getFileName().toString();
                if (CHUNK_NAME.matcher(name).matches() && !written.contains(name)) {
                    Files.delete(file);
                }
            }
        } catch (IOException fault) {
            throw InputException.unwritable(folder, fault);
        }
    }

    /** It looks for the format's name as text, so that a cut-off manifest can still be replaced. */
    private boolean holdsExport() throws IOException {
        Path manifest = folder.resolve(MANIFEST);
        return Files.isRegularFile(manifest)
                && Files.readString(manifest, StandardCharsets.ISO_8859_1).contains('"' + FORMAT + '"');
    }
}
