package trigs.cuda;

import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;

/** Exclusive prefix sums in place. The grand total is written after the last value, which must leave room for it. */
final class Scan {
    private static final CUdeviceptr NO_COUNT = new CUdeviceptr();

    private final Device device;
    private final CUstream stream;
    private final DeviceBuffer rangeTotals;

    Scan(Workspace workspace) {
        this(workspace, workspace.device().stream());
    }

    Scan(Workspace workspace, CUstream stream) {
        this.stream = stream;
        device = workspace.device();
        rangeTotals = workspace.buffer((long) Long.BYTES * device.blocksFor(Integer.MAX_VALUE));
    }

    void ints(DeviceBuffer values, int count) {
        run("scan_totals_32", "scan_ranges_32", values, NO_COUNT, count);
    }

    /** Scans as many values as the int at {@code count} says, where only the device knows that. */
    void ints(DeviceBuffer values, CUdeviceptr count, int atMost) {
        run("scan_totals_32", "scan_ranges_32", values, count, atMost);
    }

    void longs(DeviceBuffer values, int count) {
        run("scan_totals_64", "scan_ranges_64", values, NO_COUNT, count);
    }

    private void run(String totals, String ranges, DeviceBuffer values, CUdeviceptr count, int atMost) {
        int blocks = device.blocksFor(atMost);
        device.launchOn(stream, totals, blocks, values, count, atMost, rangeTotals);
        device.launchOn(stream, ranges, blocks, values, count, atMost, rangeTotals);
    }
}
