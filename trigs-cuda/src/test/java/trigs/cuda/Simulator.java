package trigs.cuda;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Assumptions;
import trigs.io.Reporter;

/** The simulated GPU in src/test/cpp. Once it is loaded, JCuda in this JVM takes it for the driver. */
final class Simulator {
    /** With {@code -Dtrigs.gpu=true} the tests tagged "any-gpu" use the real driver instead. */
    static final boolean REAL_GPU = Boolean.getBoolean("trigs.gpu");

    /** The simulator has the kernels built in. It takes this magic number for a fatbin from nvcc 13. */
    private static final byte[] FATBIN = {0x50, (byte) 0xed, 0x55, (byte) 0xba};

    /** How blocks, warps and lanes take turns. VARIED draws one of the others at each launch. */
    enum Order {
        FORWARD,
        BACKWARD,
        SHUFFLED,
        VARIED
    }

    /** Ways in which the device can give wrong results without a failure. */
    enum Defect {
        NONE,
        ONE_NEIGHBOUR_TOO_FEW,
        NO_SECOND_SORT_PASS,
        NO_FOCUS_IN_THE_LOSS,
        DOUBLED_RATES,
        NO_TIME_GRADIENT,
        ADAM_IGNORES_AN_OVERFLOW
    }

    /** The fields of the struct Counts in simulator.h. */
    enum Count {
        LAUNCHES,
        LOADS,
        STORES,
        ATOMICS,
        BYTES_READ,
        BYTES_WRITTEN,
        COLLECTIVES;

        /** The sum over all of a kernel's launches so far. */
        long of(String kernel) {
            return count(kernel, ordinal());
        }
    }

    private static boolean loaded;

    private Simulator() {}

    /** A device for tests that hold on any GPU. */
    static Device anyDevice() {
        if (!REAL_GPU) {
            return device();
        }
        Assumptions.assumeTrue(Driver.gpuCount() > 0, "no GPU");
        return new Device(capability -> KernelCode.load(capability, Reporter.SILENT));
    }

    static Device device() {
        reset();
        return open();
    }

    /** Opens the device as the switches now stand. */
    static Device open() {
        return new Device(capability -> FATBIN);
    }

    /** Loads the simulator if need be, and puts its switches back. */
    static synchronized void reset() {
        if (!loaded) {
            Assumptions.assumeTrue(
                    System.getProperty("os.name").equals("Linux")
                            && System.getProperty("os.arch").equals("amd64"),
                    "the simulated GPU needs Linux on x86-64");
            Assumptions.assumeTrue(
                    Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                            .anyMatch(folder -> new File(folder, "g++").canExecute()),
                    "the simulated GPU needs g++");
            load(SimulatorBuild::driver);
            loaded = true;
        }
        setOrder(Order.VARIED.ordinal());
        setMemory(1L << 30);
        setDriver(1, 13000, 89);
        setMultiprocessors(1);
        setDefect(Defect.NONE.ordinal());
        skip(null);
        setStubbed(false);
    }

    /** The dynamic linker then gives this library to whatever asks for its soname. */
    static void load(Callable<Path> library) {
        try {
            System.load(library.call().toString());
        } catch (Exception failure) {
            throw new IllegalStateException(failure);
        }
    }

    static native void setOrder(int order);

    static native void setMemory(long bytes);

    /** Version 12040 is CUDA 12.4, and capability 89 is 8.9. */
    static native void setDriver(int devices, int version, int capability);

    /** With one multiprocessor, grids are so small that kernels stride even over a few items. */
    static native void setMultiprocessors(int count);

    static native void setDefect(int defect);

    /** Makes one kernel do nothing, or none if it is null. */
    static native void skip(String kernel);

    private static native long count(String kernel, int which);

    /** Makes kernels and uploads in the background do nothing, so that the host's own work can be timed. */
    static native void setStubbed(boolean stubbed);

    /** How often the host has waited for the device. */
    static native long waits();

    static native long memoryInUse();
}
