package trigs.cuda;

import java.io.File;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Loads JCuda's own native libraries. Left to itself JCuda unpacks them to a fixed name in the temporary folder and
 * trusts any file already there, which on a shared machine may be another user's, or half written by another run.
 */
final class NativeLibraries {
    private static final String TEMPORARY_FOLDER = "java.io.tmpdir";
    private static final Set<Class<?>> READY = new HashSet<>();

    /** The first failure is kept, because the JVM answers a second attempt without the cause. */
    private static final Map<Class<?>, LinkageError> FAILED = new HashMap<>();

    private NativeLibraries() {}

    /** Throws a LinkageError where the library, or the NVIDIA one behind it, is missing. */
    static synchronized void initialise(Class<?> binding) {
        if (READY.contains(binding)) {
            return;
        }
        if (FAILED.containsKey(binding)) {
            throw FAILED.get(binding);
        }
        String shared = System.getProperty(TEMPORARY_FOLDER);
        try {
            File own = Files.createTempDirectory("trigs-jcuda").toFile();
            try {
                System.setProperty(TEMPORARY_FOLDER, own.getPath());
                MethodHandles.lookup().ensureInitialized(binding);
                READY.add(binding);
            } catch (LinkageError failure) {
                FAILED.put(binding, failure);
                throw failure;
            } finally {
                System.setProperty(TEMPORARY_FOLDER, shared);
                // Windows cannot delete a library that is in use, so a failure here is ignored.
                Arrays.stream(Objects.requireNonNullElse(own.listFiles(), new File[0]))
                        .forEach(File::delete);
                own.delete();
            }
        } catch (IOException | IllegalAccessException failure) {
            throw new LinkageError("JCuda could not be unpacked in " + shared, failure);
        }
    }
}
