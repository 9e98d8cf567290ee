package trigs.cuda;

import java.nio.ByteBuffer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;
import trigs.backend.Focus;

/** A step's focus on the device: the struct Focus of pipeline.cuh. */
final class DeviceFocus {
    private static final CUdeviceptr NULL = new CUdeviceptr();

    /** Along each side of a tile. */
    private static final int CELLS_PER_TILE = ForwardPass.TILE / Focus.CELL;

    private final Device device;
    private final PinnedBuffer pinned;
    private final DeviceBuffer onDevice;
    private CUdeviceptr cells = NULL;
    private CUdeviceptr tilesBefore = NULL;

    DeviceFocus(Workspace workspace) {
        device = workspace.device();
        pinned = workspace.pinned();
        onDevice = workspace.buffer();
    }

    /** Appends the fields that stand for the whole picture. */
    static Struct appendNone(Struct struct) {
        return struct.addresses(NULL, NULL);
    }

    /** Appends the fields of the focus that was last sent. */
    Struct appendTo(Struct struct) {
        return struct.addresses(cells, tilesBefore);
    }

    /** Queues the copy ahead of the step's kernels. The last step must have ended. */
    void send(@Nullable Focus focus) {
        if (focus == null) {
            cells = NULL;
            tilesBefore = NULL;
            return;
        }
        int columns = (focus.columns() + CELLS_PER_TILE - 1) / CELLS_PER_TILE;
        int rows = (focus.rows() + CELLS_PER_TILE - 1) / CELLS_PER_TILE;
        int countBytes = Integer.BYTES * rows * (columns + 1);
        ByteBuffer bytes = pinned.bytes(countBytes + (long) focus.cells().length);
        for (int row = 0; row < rows; row++) {
            int before = 0;
            bytes.putInt(before);
            for (int column = 0; column < columns; column++) {
                before += hasTile(focus, column, row) ? 1 : 0;
                bytes.putInt(before);
            }
        }
        bytes.put(focus.cells());
        tilesBefore = onDevice.reserve(pinned.capacity()).at(0);
        cells = onDevice.at(countBytes);
        Driver.check(JCudaDriver.cuMemcpyHtoDAsync(tilesBefore, pinned.address(), bytes.position(), device.stream()));
    }

    private static boolean hasTile(Focus focus, int column, int row) {
        int left = CELLS_PER_TILE * column;
        int top = CELLS_PER_TILE * row;
        int right = Math.min(left + CELLS_PER_TILE, focus.columns()) - 1;
        int bottom = Math.min(top + CELLS_PER_TILE, focus.rows()) - 1;
        return focus.has(left, top) || focus.has(right, top) || focus.has(left, bottom) || focus.has(right, bottom);
    }
}
