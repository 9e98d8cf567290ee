package trigs.cuda;

import org.junit.jupiter.api.Tag;
import trigs.backend.Backend;
import trigs.backend.OptimiserOptionsContract;

@Tag("any-gpu")
class CudaOptimiserOptionsTest extends OptimiserOptionsContract {
    @Override
    protected Backend open() {
        return new CudaBackend(Simulator.anyDevice(), 1);
    }
}
