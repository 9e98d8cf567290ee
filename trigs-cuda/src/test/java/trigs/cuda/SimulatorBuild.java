package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import trigs.testing.TestData;

/** Compiles the stand-ins for libcuda.so.1 and libcublas with g++, and keeps the parts that have not changed. */
final class SimulatorBuild {
    private static final Pattern KERNEL =
            Pattern.compile("^(?:KERNEL|extern \"C\" __global__) void (\\w+)\\(", Pattern.MULTILINE);
    private static final String COMPILE =
            "g++ -std=gnu++17 -fPIC -fno-semantic-interposition -Wall -Werror -Wno-unknown-pragmas ";
    private static final String LINK = " -shared -Wl,-Bsymbolic,--no-undefined ";

    /** The sanitisers call memory.cpp's hooks at each access. Their own libraries are not linked. */
    private static final String INSTRUMENT =
            "-O1 -fno-strict-aliasing -fsanitize=thread,bounds-strict,alignment --param=tsan-instrument-func-entry-exit=0 ";

    private SimulatorBuild() {}

    static Stream<String> kernelsIn(KernelSources sources) {
        return sources.textOfFile().values().stream()
                .flatMap(text -> KERNEL.matcher(text).results())
                .map(found -> found.group(1));
    }

    static Path driver() throws IOException {
        Path runtime = make(
                "runtime.o",
                own("simulator.h", "streams.h", "driver.cpp", "scheduler.cpp", "memory.cpp"),
                COMPILE + "-O2 -r -include driver.cpp -include scheduler.cpp memory.cpp");
        Map<String, String> files = own("simulator.h", "cuda_language.h", "probes.cu");
        files.putAll(KernelSources.bundled().textOfFile());
        String registrations = kernelsIn(new KernelSources(files))
                .map(name -> "REGISTER(" + name + ")\n")
                .collect(Collectors.joining());
        files.put("register.cpp", registrations);
        Path kernels = make(
                "kernels.o",
                files,
                COMPILE + INSTRUMENT + "-c -include cuda_language.h -include all.cu -include probes.cu register.cpp");
        return make("libcuda.so.1", Map.of(), COMPILE + LINK + "-Wl,-soname,libcuda.so.1", runtime, kernels);
    }

    static Path cublas(int version) throws IOException {
        String name = "libcublas.so." + version;
        Map<String, String> files = own("simulator.h", "streams.h", "cublas.cpp");
        return make(name, files, COMPILE + LINK + "-O3 -Wl,-soname," + name + ",--default-symver cublas.cpp", driver());
    }

    private static Map<String, String> own(String... names) throws IOException {
        Map<String, String> files = new TreeMap<>();
        for (String name : names) {
            files.put(
                    name,
                    Files.readString(
                            TestData.root().resolve("trigs-cuda/src/test/cpp").resolve(name)));
        }
        return files;
    }

    private static Path make(String name, Map<String, String> files, String recipe, Path... inputs) throws IOException {
        List<String> command = new ArrayList<>(List.of(recipe.split(" +")));
        Arrays.stream(inputs).map(Path::toString).forEach(command::add);
        KernelSources sources = new KernelSources(files);
        Path folder =
                TestData.root().resolve("trigs-cuda/target/simulator").resolve(sources.fingerprint(command.toString()));
        Path product = folder.resolve(name);
        // Test JVMs run side by side. One compiles, and the other waits for it.
        try (FileChannel lock = FileChannel.open(
                Files.createDirectories(folder).resolve(".lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE)) {
            lock.lock();
            if (!Files.exists(product)) {
                sources.writeTo(folder);
                compile(command, product);
            }
        }
        return product;
    }

    private static void compile(List<String> command, Path product) throws IOException {
        Path draft = Path.of(product + ".draft");
        command.addAll(List.of("-o", draft.toString()));
        Process compiler = new ProcessBuilder(command)
                .directory(product.getParent().toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(compiler.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(compiler.onExit().join().exitValue()).as(output).isZero();
        Files.move(draft, product, StandardCopyOption.ATOMIC_MOVE);
    }
}
