package trigs.export;

import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import trigs.io.AtomicFile;
import trigs.io.InputException;
import trigs.model.Gaussians;
import trigs.model.Group;

/**
 * Niantic's SPZ, version 3: a gzipped header, then each attribute of all Gaussians in turn. Version 3 does not record
 * its axes, and splat-transform and SuperSplat take them for a PLY's, so nothing is turned here.
 */
public final class Spz {
    private static final int MAGIC = 0x5053474e;
    private static final int VERSION = 3;
    private static final int POSITION_BITS = 24;
    /** What every reader has been tried with; fewer only where the scene is too large for them. */
    private static final int USUAL_FRACTION_BITS = 12;

    private static final double COLOUR_SCALE = 0.15;

    private Spz() {}

    /** Writes still Gaussians, such as a {@link Moment}. */
    public static void write(Gaussians gaussians, Path file) {
        int count = gaussians.count();
        int fractionBits = fractionBits(gaussians, file);
        AtomicFile.write(file, raw -> {
            try (OutputStream out = new GZIPOutputStream(raw, 1 << 16)) {
                out.write(ByteBuffer.allocate(16)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(MAGIC)
                        .putInt(VERSION)
                        .putInt(count)
                        .put((byte) gaussians.layout().shDegree())
                        .put((byte) fractionBits)
                        .array());
                out.write(positions(gaussians, fractionBits));
                out.write(bytes(gaussians, Group.OPACITY, logit -> 255 / (1 + Math.exp(-logit))));
                out.write(bytes(gaussians, Group.SH_DC, dc -> 255 * (COLOUR_SCALE * dc + 0.5)));
                out.write(bytes(gaussians, Group.LOG_SCALE, log -> 16 * (log + 10)));
                out.write(rotations(gaussians));
                out.write(bytes(gaussians, Group.SH_REST, value -> 128 * (value + 1)));
            }
        });
    }

    private static byte[] bytes(Gaussians gaussians, Group group, DoubleUnaryOperator coding) {
        int width = gaussians.layout().width(group);
        int offset = gaussians.layout().offset(group);
        byte[] bytes = new byte[gaussians.count() * width];
        for (int i = 0; i < bytes.length; i++) {
            double value = gaussians.rows()[i / width * gaussians.stride() + offset + i % width];
            bytes[i] = (byte) Math.max(0, Math.min(255, Math.round(coding.applyAsDouble(value))));
        }
        return bytes;
    }

    private static int fractionBits(Gaussians gaussians, Path file) {
        double farthest = IntStream.range(0, 3 * gaussians.count())
                .mapToDouble(i -> Math.abs(gaussians.get(i / 3, Group.POSITION, i % 3)))
                .reduce(0, Math::max);
        int bits = POSITION_BITS - 2 - Math.getExponent(farthest + 1);
        if (bits < 0) {
            throw new InputException(
                    file,
                    "SPZ cannot hold a position " + (long) farthest + " units from the origin; export a PLY instead");
        }
        return Math.min(USUAL_FRACTION_BITS, bits);
    }

    private static byte[] positions(Gaussians gaussians, int fractionBits) {
        ByteBuffer bytes = ByteBuffer.allocate(9 * gaussians.count()).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < 3 * gaussians.count(); i++) {
            int fixed = Math.round(Math.scalb(gaussians.get(i / 3, Group.POSITION, i % 3), fractionBits));
            bytes.putShort((short) fixed).put((byte) (fixed >> 16));
        }
        return bytes.array();
    }

    /** Of x, y, z, w: two bits for which is largest, then a sign and nine bits for each of the others. */
    private static byte[] rotations(Gaussians gaussians) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * gaussians.count()).order(ByteOrder.LITTLE_ENDIAN);
        double[] quaternion = new double[4];
        for (int gaussian = 0; gaussian < gaussians.count(); gaussian++) {
            int largest = 0;
            double squaredLength = 0;
            for (int i = 0; i < 4; i++) {
                quaternion[i] = gaussians.get(gaussian, Group.ROTATION, (i + 1) % 4);
                squaredLength += quaternion[i] * quaternion[i];
                largest = Math.abs(quaternion[i]) > Math.abs(quaternion[largest]) ? i : largest;
            }
            double scale = Math.copySign(511 * Math.sqrt(2 / squaredLength), quaternion[largest]);
            int packed = largest;
            for (int i = 0; i < 4; i++) {
                if (i != largest) {
                    int steps = (int) Math.round(quaternion[i] * scale);
                    packed = packed << 10 | (steps < 0 ? 512 : 0) | Math.abs(steps);
                }
            }
            bytes.putInt(packed);
        }
        return bytes.array();
    }
}
