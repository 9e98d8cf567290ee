package trigs.cuda;

import org.junit.jupiter.api.Tag;
import trigs.backend.Backend;
import trigs.backend.VignettingContract;

@Tag("any-gpu")
class CudaVignettingTest extends VignettingContract {
    @Override
    protected Backend open() {
        return new CudaBackend(Simulator.anyDevice(), 1);
    }
}
