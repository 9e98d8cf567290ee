package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PciBusTest {
    @TempDir
    private Path devices;

    private void add(String address, String vendor, String deviceClass) throws IOException {
        Path device = Files.createDirectory(devices.resolve(address));
        Files.writeString(device.resolve("vendor"), vendor + "\n");
        Files.writeString(device.resolve("class"), deviceClass + "\n");
    }

    @Test
    void findsAnNvidiaGpuButNeitherItsAudioDeviceNorAnotherMakersGpu() throws IOException {
        assertThat(PciBus.hasNvidiaGpu(devices.resolve("absent"))).isFalse();
        Files.createDirectory(devices.resolve("unreadable"));
        add("intel", "0x8086", "0x030000");
        add("audio", "0x10de", "0x040300");
        assertThat(PciBus.hasNvidiaGpu(devices)).isFalse();
        add("headless", "0x10de", "0x030200");
        assertThat(PciBus.hasNvidiaGpu(devices)).isTrue();
    }
}
