package trigs.cuda;

import jcuda.driver.CUdeviceptr;

/** Pairs of unsigned 32-bit keys and values on the device, and their stable sort. */
final class RadixSort {
    static final int BYTES_PER_PAIR = 16;

    // As in radix_sort.cu.
    private static final int DIGIT_BITS = 8;
    private static final int PAIRS_PER_THREAD = 8;

    private final Device device;
    private final Scan scan;
    private final DeviceBuffer counts;
    // Each pass moves the pairs from one side to the other.
    private final DeviceBuffer[] keys;
    private final DeviceBuffer[] values;
    private int side;
    private int capacity;

    RadixSort(Workspace workspace) {
        device = workspace.device();
        scan = new Scan(workspace);
        counts = workspace.buffer(4L * ((device.blocksFor(Integer.MAX_VALUE) << DIGIT_BITS) + 1));
        keys = new DeviceBuffer[] {workspace.buffer(), workspace.buffer()};
        values = new DeviceBuffer[] {workspace.buffer(), workspace.buffer()};
    }

    void reserve(int pairs) {
        for (int i = 0; i < 2; i++) {
            keys[i].reserve(4L * pairs);
            values[i].reserve(4L * pairs);
        }
        capacity = Math.max(capacity, pairs);
    }

    /** Keeps the buffers, but counts them as having no room until the next {@link #reserve}. */
    void forgetCapacity() {
        capacity = 0;
    }

    int capacity() {
        return capacity;
    }

    /** A sort may leave the keys and the values in other buffers, so ask again after one. */
    DeviceBuffer keys() {
        return keys[side];
    }

    DeviceBuffer values() {
        return values[side];
    }

    /** Sorts the first {@code count} pairs, whose keys are below 2^{@code bits}. */
    void sort(CUdeviceptr count, int bits) {
        int blocks = device.blocksFor(capacity / PAIRS_PER_THREAD);
        for (int shift = 0; shift < bits; shift += DIGIT_BITS) {
            device.launch("radix_count", blocks, keys(), count, shift, counts);
            scan.ints(counts, blocks << DIGIT_BITS);
            device.launch(
                    "radix_scatter", blocks, keys(), values(), count, shift, counts, keys[1 - side], values[1 - side]);
            side = 1 - side;
        }
    }
}
