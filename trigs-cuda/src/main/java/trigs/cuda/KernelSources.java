package trigs.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of kernels/, which the jar carries. */
record KernelSources(Map<String, String> textOfFile) {
    /** It includes all the others. */
    static final String ROOT = "all.cu";

    private static final Pattern INCLUDE = Pattern.compile("^#include \"(.+)\"", Pattern.MULTILINE);

    static KernelSources bundled() throws IOException {
        Map<String, String> files = new TreeMap<>();
        read(ROOT, files);
        return new KernelSources(files);
    }

    private static void read(String name, Map<String, String> files) throws IOException {
        if (files.containsKey(name)) {
            return;
        }
        try (InputStream in = KernelSources.class.getResourceAsStream("/kernels/" + name)) {
            if (in == null) {
                throw new NoSuchFileException("kernels/" + name);
            }
            String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
            files.put(name, text);
            for (Matcher include = INCLUDE.matcher(text); include.find(); ) {
                read(include.group(1), files);
            }
        }
    }

    /** The SHA-256 of the files, joined in the order of their names. scripts/compile-kernels computes the same. */
    String checksum() {
        return sha256(String.join("", new TreeMap<>(textOfFile).values()));
    }

    /** A name for compiled code. It changes with any file and with the {@code recipe} that compiles them. */
    String fingerprint(String recipe) {
        return sha256(recipe + new TreeMap<>(textOfFile)).substring(0, 16);
    }

    private static String sha256(String text) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
            return HexFormat.of().formatHex(digest);
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError(impossible);
        }
    }

    void writeTo(Path folder) throws IOException {
        for (Map.Entry<String, String> file : textOfFile.entrySet()) {
            Files.writeString(folder.resolve(file.getKey()), file.getValue());
        }
    }
}
