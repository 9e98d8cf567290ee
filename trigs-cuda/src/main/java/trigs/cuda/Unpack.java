package trigs.cuda;

import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;
import trigs.image.PackedPicture;

/** Queues the kernels of unpack.cu on a given stream. */
final class Unpack {
    /** The kernels may read this far past a packed picture's end. */
    static final int SLACK_BYTES = 2;

    /** The samples in a group, as in unpack.cu. */
    private static final int GROUP = 8;

    private final Device device;
    private final CUstream stream;
    private final Scan scan;
    private final DeviceBuffer bytesBefore;
    private final DeviceBuffer planes;

    Unpack(CUstream stream, Workspace workspace) {
        this.stream = stream;
        device = workspace.device();
        scan = new Scan(workspace, stream);
        bytesBefore = workspace.buffer();
        planes = workspace.buffer();
    }

    /**
     * Returns where the three planes will be, followed by the mask if there is one.
     *
     * @param bytes the device's copy of the picture's bytes
     */
    CUdeviceptr run(PackedPicture picture, CUdeviceptr bytes) {
        int pixels = picture.pixels();
        planes.reserve(4L * pixels);
        bytesBefore.reserve(4L * (3 * pixels / GROUP + 1));
        int rowLength = Math.max(GROUP, picture.width());
        decode(bytes.withByteOffset(picture.colourStart()), bytes, 3 * pixels, rowLength, planes.at(0));
        device.launchOn(stream, "unpack_colours", device.blocksFor(pixels), pixels, planes);
        if (picture.hasMask()) {
            // No group of a mask refers to the reference frame.
            decode(bytes.withByteOffset(picture.maskStart()), bytes, pixels, rowLength, planes.at(3L * pixels));
        }
        return planes.at(0);
    }

    private void decode(CUdeviceptr packed, CUdeviceptr reference, int samples, int rowLength, CUdeviceptr out) {
        int groups = samples / GROUP;
        device.launchOn(stream, "unpack_sizes", device.blocksFor(groups), packed, groups, bytesBefore);
        scan.ints(bytesBefore, groups);
        device.launchOn(
                stream,
                "unpack_columns",
                device.blocksFor(rowLength),
                packed,
                bytesBefore,
                reference,
                samples,
                rowLength,
                out);
    }
}
