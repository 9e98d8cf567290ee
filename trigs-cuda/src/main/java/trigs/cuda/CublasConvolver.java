package trigs.cuda;

import java.util.Optional;
import jcuda.Pointer;
import trigs.backend.Convolver;
import trigs.io.Reporter;

/** LPIPS's convolutions as one SGEMM for each tap. A row-major matrix is its own transpose to cuBLAS. */
final class CublasConvolver implements Convolver {
    private final Workspace workspace;
    private final Cublas cublas;
    private final DeviceBuffer input;
    private final DeviceBuffer output;

    private CublasConvolver(Cublas cublas, Workspace workspace) {
        this.workspace = workspace;
        this.cublas = cublas;
        workspace.onClose(cublas::close);
        input = workspace.buffer();
        output = workspace.buffer();
    }

    /** Returns nothing, and notes why, where cuBLAS is missing or does not start. */
    static Optional<Convolver> open(Device device, Reporter reporter) {
        device.makeCurrent();
        try {
            Optional<Cublas> cublas = Cublas.open(device);
            if (cublas.isPresent()) {
                return Optional.of(new CublasConvolver(cublas.get(), new Workspace(device)));
            }
            reporter.note(
                    "LPIPS runs on the CPU: cuBLAS 12 or 13 was not found. Put it on the library path to use the GPU");
        } catch (DriverException failure) {
            reporter.note("LPIPS runs on the CPU: cuBLAS did not start (" + DriverException.reasonOf(failure) + ")");
        }
        return Optional.empty();
    }

    @Override
    public Filter load(float[] weights, int taps, int inputs, int outputs) {
        workspace.device().makeCurrent();
        DeviceBuffer filter = workspace.buffer().upload(weights);
        return (in, shifts, positions, out) -> {
            workspace.device().makeCurrent();
            input.upload(Pointer.to(in), 4L * (positions + shifts[taps - 1]) * inputs);
            output.reserve(4L * positions * outputs);
            for (int tap = 0; tap < taps; tap++) {
                cublas.sgemm(
                        outputs,
                        positions,
                        inputs,
                        filter.at(4L * tap * inputs * outputs),
                        input.at(4L * shifts[tap] * inputs),
                        tap == 0 ? 0 : 1,
                        output.at(0));
            }
            output.download(Pointer.to(out), 4L * positions * outputs);
        };
    }

    @Override
    public void close() {
        workspace.close();
    }
}
