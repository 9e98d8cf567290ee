package trigs.cuda;

import org.junit.jupiter.api.Tag;
import trigs.backend.Backend;
import trigs.backend.ShortcutsContract;

@Tag("any-gpu")
class CudaShortcutsTest extends ShortcutsContract {
    @Override
    protected Backend open() {
        return new CudaBackend(Simulator.anyDevice(), 1);
    }
}
