package trigs.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import trigs.io.AtomicFile;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.UserCache;

/**
 * The kernels in a form that the driver loads. That is the PTX which scripts/compile-kernels wrote, unless the sources
 * have been edited since. Then the machine's nvcc compiles them at first use, into the user's cache.
 */
final class KernelCode {
    private static final String SHIPPED = "kernels.ptx.gz";

    private KernelCode() {}

    /** @param capability the GPU's, such as 89 for 8.9 */
    static byte[] load(int capability, Reporter reporter) {
        try {
            KernelSources sources = KernelSources.bundled();
            Optional<String> ptx = shippedPtx(sources);
            if (ptx.isPresent()) {
                // The driver reads PTX as a C string.
                return (ptx.get() + '\0').getBytes(StandardCharsets.UTF_8);
            }
            return Files.readAllBytes(
                    compileOnce(sources, Nvcc.find(), capability, UserCache.folder("kernels"), reporter));
        } catch (CudaUnavailableException explained) {
            throw explained;
        } catch (InputException unwritable) {
            throw new CudaUnavailableException(
                    "the compiled kernels could not be kept (" + unwritable.getMessage() + ")",
                    "Set TRIGS_CACHE to a folder that you can write to");
        } catch (IOException failure) {
            throw new CudaUnavailableException(
                    "the kernels could not be compiled (" + failure.getMessage() + ")",
                    "Check that nvcc 11 or newer works with this host's C++ compiler");
        }
    }

    /** Empty if the shipped PTX was compiled from other sources than these. */
    static Optional<String> shippedPtx(KernelSources sources) throws IOException {
        try (InputStream packed = KernelCode.class.getResourceAsStream(SHIPPED)) {
            if (packed == null) {
                return Optional.empty();
            }
            try (InputStream in = new GZIPInputStream(packed)) {
                return Optional.of(new String(in.readAllBytes(), StandardCharsets.UTF_8))
                        .filter(ptx -> ptx.startsWith("// Sources: " + sources.checksum()));
            }
        }
    }

    /** The fatbin in {@code folder} for these sources, this compiler and this GPU. It is compiled unless it is there. */
    static Path compileOnce(KernelSources sources, Optional<Nvcc> nvcc, int capability, Path folder, Reporter reporter)
            throws IOException {
        Nvcc compiler = nvcc.orElseThrow(() -> new CudaUnavailableException(
                "the kernels have been edited since they were compiled, and nvcc was not found",
                "Run scripts/compile-kernels, or put nvcc on the PATH or set CUDA_HOME"));
        Path fatbin = folder.resolve(sources.fingerprint(compiler.version() + capability) + ".fatbin");
        if (!Files.exists(fatbin)) {
            reporter.note("Compiling the edited CUDA kernels with " + compiler.program() + "; this happens once");
            byte[] code = compiler.compile(sources, capability).fatbin();
            AtomicFile.write(fatbin, out -> out.write(code));
        }
        return fatbin;
    }
}
