package trigs.cpu;

import trigs.backend.Backend;
import trigs.backend.VignettingContract;

class CpuVignettingTest extends VignettingContract {
    @Override
    protected Backend open() {
        return new CpuBackend(2);
    }
}
