package trigs.cpu;

import trigs.backend.Backend;
import trigs.backend.ShortcutsContract;

class CpuShortcutsTest extends ShortcutsContract {
    @Override
    protected Backend open() {
        return new CpuBackend(2);
    }
}
