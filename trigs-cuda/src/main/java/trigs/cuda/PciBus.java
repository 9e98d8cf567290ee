package trigs.cuda;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Linux's list of PCI devices, which shows a GPU even where its driver is missing or a container hides it. */
final class PciBus {
    static final Path DEVICES = Path.of("/sys/bus/pci/devices");

    private static final String NVIDIA = "0x10de";

    /** The class of display controllers, which also holds GPUs that have no display. */
    private static final String DISPLAY_CLASS = "0x03";

    private PciBus() {}

    /** False where the list cannot be read, as on other systems. */
    static boolean hasNvidiaGpu(Path devices) {
        try (Stream<Path> all = Files.list(devices)) {
            return all.anyMatch(device ->
                    startsWith(device.resolve("vendor"), NVIDIA) && startsWith(device.resolve("class"), DISPLAY_CLASS));
        } catch (IOException | UncheckedIOException unreadable) {
            return false;
        }
    }

    private static boolean startsWith(Path file, String prefix) {
        try {
            return Files.readString(file).startsWith(prefix);
        } catch (IOException unreadable) {
            return false;
        }
    }
}
