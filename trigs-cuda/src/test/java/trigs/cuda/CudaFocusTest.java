package trigs.cuda;

import org.junit.jupiter.api.Tag;
import trigs.backend.Backend;
import trigs.backend.FocusContract;

@Tag("any-gpu")
class CudaFocusTest extends FocusContract {
    @Override
    protected Backend open() {
        return new CudaBackend(Simulator.anyDevice(), 1);
    }
}
