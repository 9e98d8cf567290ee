package trigs.cpu;

import trigs.backend.Backend;
import trigs.backend.FocusContract;

class CpuFocusTest extends FocusContract {
    @Override
    protected Backend open() {
        return new CpuBackend(2);
    }
}
