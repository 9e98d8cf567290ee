package trigs.io;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

/**
 * Names the drafts of {@link AtomicFile}, and removes those of killed processes. A name is a UUID whose upper half holds
 * the writer's machine and process id.
 */
final class Drafts {
    private static final Pattern NAME = Pattern.compile("\\.[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\\.part");
    private static final int MACHINE = machine().hashCode();

    /** A writer on another machine, or of an earlier release, counts as dead once its draft has rested this long. */
    private static final Duration ABANDONED = Duration.ofDays(1);

    private Drafts() {}

    static String newName() {
        return name(ProcessHandle.current().pid());
    }

    static String name(long pid) {
        long writer = (long) MACHINE << Integer.SIZE | pid;
        return "." + new UUID(writer, ThreadLocalRandom.current().nextLong()) + ".part";
    }

    static boolean isDraft(Path file) {
        return NAME.matcher(String.valueOf(file.getFileName())).matches();
    }

    static void removeDead(Path folder) {
        try (DirectoryStream<Path> drafts = Files.newDirectoryStream(folder, Drafts::isDraft)) {
            for (Path draft : drafts) {
                removeIfDead(draft);
            }
        } catch (IOException | DirectoryIteratorException ignored) {
            // A folder that is not there yet has no drafts, and the write itself reports any other fault.
        }
    }

    private static void removeIfDead(Path draft) {
        String name = draft.getFileName().toString();
        long writer = UUID.fromString(name.substring(1, name.lastIndexOf('.'))).getMostSignificantBits();
        try {
            boolean dead = (int) (writer >> Integer.SIZE) == MACHINE
                    ? ProcessHandle.of(Integer.toUnsignedLong((int) writer)).isEmpty()
                    : Files.getLastModifiedTime(draft)
                            .toInstant()
                            .isBefore(Instant.now().minus(ABANDONED));
            if (dead && Files.isRegularFile(draft)) {
                Files.delete(draft);
            }
        } catch (IOException ignored) {
            // The draft was committed meanwhile, or belongs to another user.
        }
    }

    /** Equal for processes that can see each other's ids. On Linux those share a boot, a namespace and a user. */
    private static String machine() {
        String user = System.getProperty("user.name");
        try {
            return user
                    + Files.readString(Path.of("/proc/sys/kernel/random/boot_id"))
                    + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"));
        } catch (IOException notLinux) {
            return user + Objects.requireNonNullElse(System.getenv("COMPUTERNAME"), System.getProperty("user.home"));
        }
    }
}
