package trigs.cpu;

import trigs.backend.Backend;
import trigs.backend.OptimiserOptionsContract;

class CpuOptimiserOptionsTest extends OptimiserOptionsContract {
    @Override
    protected Backend open() {
        return new CpuBackend(2);
    }
}
