package trigs.lpips;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import trigs.io.Reporter;

/** A published file of weights: its name, its address and its SHA-256. */
record OfficialFile(String name, String address, String sha256) {
    private static final int TIMEOUT_MILLIS = 30_000;
    private static final int BUFFER_BYTES = 1 << 18;
    private static final long MEGABYTE = 1_000_000;

    boolean matches(Path file) throws IOException {
        MessageDigest digest;
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] buffer = new byte[BUFFER_BYTES];
            for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
                digest.update(buffer, 0, read);
            }
        }
        return HexFormat.of().formatHex(digest.digest()).equals(sha256);
    }

    /** The file takes its name in {@code folder} only once it is whole and has the right hash. */
    Path download(Path folder, Map<String, String> environment, Reporter reporter) throws IOException {
        HttpURLConnection connection = EnvironmentProxy.open(URI.create(address), environment);
        Files.createDirectories(folder);
        Path partial = folder.resolve(name + "." + UUID.randomUUID() + ".part");
        partial.toFile().deleteOnExit();
        try {
            connection.setConnectTimeout(TIMEOUT_MILLIS);
            connection.setReadTimeout(TIMEOUT_MILLIS);
            if (connection.getResponseCode() == HttpURLConnection.HTTP_PROXY_AUTH) {
                throw new IOException("the proxy wants a right user and password, as in " + EnvironmentProxy.FORM);
            }
            if (connection.getResponseCode() != HttpURLConnection.HTTP_OK) {
                throw new IOException("the server answered " + connection.getResponseCode());
            }
            save(connection, partial, reporter);
            if (!matches(partial)) {
                throw new IOException("what arrived does not have the official SHA-256");
            }
            return Files.move(partial, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            connection.disconnect();
            Files.deleteIfExists(partial);
        }
    }

    private void save(HttpURLConnection connection, Path file, Reporter reporter) throws IOException {
        long expected = connection.getContentLengthLong();
        long received = 0;
        try (InputStream in = connection.getInputStream();
                OutputStream out = Files.newOutputStream(file);
                Reporter.Progress progress = reporter.begin("Downloading " + name, Math.max(1, expected / MEGABYTE))) {
            byte[] buffer = new byte[BUFFER_BYTES];
            for (int read = readOrEnd(in, buffer); read >= 0; read = readOrEnd(in, buffer)) {
                out.write(buffer, 0, read);
                received += read;
                progress.advanceTo(received / MEGABYTE, "MB");
            }
        }
        if (received < expected) {
            throw new IOException("the connection was cut after " + received + " of " + expected + " bytes");
        }
    }

    /** On a cut connection some Java versions end the stream and others throw. The caller's check of the length catches both cases. */
    private static int readOrEnd(InputStream in, byte[] buffer) {
        try {
            return in.read(buffer);
        } catch (IOException cut) {
            return -1;
        }
    }
}
