package trigs.cuda;

import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import trigs.image.PackedPicture;

/** Queues the copy of a packed picture and the kernels of unpack.cu on a given stream. */
final class Unpack {
    /** A packed picture with its reference frame, and the sizes of its groups. */
    static final int BYTES_PER_PIXEL = 6 + 2;

    /** The kernels may read this far past a packed picture's end. */
    private static final int SLACK_BYTES = 2;

    /** The samples in a group, as in unpack.cu. */
    private static final int GROUP = 8;

    private final Device device;
    private final CUstream stream;
    private final Scan scan;
    private final DeviceBuffer bytesBefore;
    private final DeviceBuffer uploaded;

    Unpack(CUstream stream, Workspace workspace) {
        this.stream = stream;
        device = workspace.device();
        scan = new Scan(workspace, stream);
        bytesBefore = workspace.buffer();
        uploaded = workspace.buffer();
    }

    /** Returns where in {@code planes} the three planes will be, followed by the mask if there is one. */
    CUdeviceptr run(PackedPicture picture, PinnedBuffer pinned, DeviceBuffer planes) {
        CUdeviceptr bytes = uploaded.reserve(pinned.capacity() + SLACK_BYTES).at(0);
        Driver.check(JCudaDriver.cuMemcpyHtoDAsync(bytes, pinned.address(), picture.end(), stream));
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
