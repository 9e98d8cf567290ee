package trigs.cuda;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** NVIDIA's compiler, which only those who edit the kernels need. */
record Nvcc(Path program) {
    /** @param log what ptxas says of each kernel's registers, spills and shared memory */
    record Output(byte[] fatbin, String log) {}

    /** Under $CUDA_HOME or $CUDA_PATH, on the PATH, or in /usr/local/cuda. */
    static Optional<Nvcc> find() {
        Stream<String> homes = Stream.of(System.getenv("CUDA_HOME"), System.getenv("CUDA_PATH"))
                .filter(Objects::nonNull)
                .map(home -> home + "/bin");
        Stream<String> path = Arrays.stream(System.getenv()
                .getOrDefault("PATH", System.getenv().getOrDefault("Path", ""))
                .split(File.pathSeparator));
        return Stream.of(homes, path, Stream.of("/usr/local/cuda/bin"))
                .flatMap(Function.identity())
                .filter(folder -> !folder.isBlank())
                .flatMap(folder -> Stream.of(new File(folder, "nvcc"), new File(folder, "nvcc.exe")))
                .filter(file -> file.isFile() && file.canExecute())
                .findFirst()
                .map(file -> new Nvcc(file.toPath().toAbsolutePath()));
    }

    /** What the compiler prints of its release and build. */
    String version() throws IOException {
        return run(program.resolveSibling("."), "--version");
    }

    /**
     * Compiles machine code for GPUs of these compute capabilities, such as 89 for 8.9. It adds PTX, which the driver
     * compiles for a GPU that is newer than the toolkit.
     */
    Output compile(KernelSources sources, int... capabilities) throws IOException {
        Path folder = Files.createTempDirectory("trigs-kernels");
        try {
            sources.writeTo(folder);
            List<String> known =
                    run(folder, "--list-gpu-code").lines().map(String::strip).toList();
            String targets = Stream.concat(
                            Arrays.stream(capabilities)
                                    .mapToObj(capability -> "sm_" + capability)
                                    .filter(known::contains),
                            Stream.of("compute_75"))
                    .collect(Collectors.joining(","));
            String log = run(
                    folder,
                    "--fatbin",
                    "--std=c++17",
                    "--resource-usage",
                    "--gpu-architecture=compute_75",
                    "--gpu-code=" + targets,
                    "--output-file=all.fatbin",
                    KernelSources.ROOT);
            return new Output(Files.readAllBytes(folder.resolve("all.fatbin")), log);
        } finally {
            try (Stream<Path> files = Files.list(folder)) {
                for (Path file : files.toList()) {
                    Files.delete(file);
                }
            }
            Files.delete(folder);
        }
    }

    private String run(Path folder, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, program.toString());
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        try (InputStream out = process.getInputStream()) {
            String output = new String(out.readAllBytes(), StandardCharsets.UTF_8);
            if (process.waitFor() != 0) {
                String cause = output.lines()
                        .filter(line -> line.matches(".*(error|fatal).*"))
                        .findFirst()
                        .orElse(output);
                throw new IOException(program + " failed: " + cause.strip());
            }
            return output;
        } catch (InterruptedException interrupted) {
            process.destroy();
            Thread.currentThread().interrupt();
            throw new InterruptedIOException(program + " was interrupted");
        }
    }
}
