package trigs.export;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.function.DoubleConsumer;
import trigs.io.AtomicFile;
import trigs.io.Npy;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.motion.Trajectory;

/** The Gaussians' trajectories as a NumPy array. */
public final class Tracks {
    private static final int VALUES = 4;

    private Tracks() {}

    /**
     * Writes [times][Gaussians][x, y, z, opacity] in the capture's world, in the order of the 4D PLY. The values are float32, or
     * float64 for a model that has an origin.
     */
    public static void write(Gaussians gaussians, double[] times, Path file, Reporter reporter) {
        boolean wide = !gaussians.origin().equals(Vec3.ZERO);
        ByteBuffer frame = ByteBuffer.allocate(gaussians.count() * VALUES * (wide ? Double.BYTES : Float.BYTES))
                .order(ByteOrder.LITTLE_ENDIAN);
        DoubleConsumer put = wide ? frame::putDouble : value -> frame.putFloat((float) value);
        AtomicFile.write(file, out -> {
            out.write(Npy.header(wide ? "<f8" : "<f4", times.length, gaussians.count(), VALUES));
            try (Reporter.Progress progress = reporter.begin("Exporting", times.length)) {
                for (int done = 0; done < times.length; done++) {
                    frame.clear();
                    for (int i = 0; i < gaussians.count(); i++) {
                        Trajectory path = new Trajectory(gaussians, i);
                        Vec3 mean = path.mean(times[done]).plus(gaussians.origin());
                        put.accept(mean.x());
                        put.accept(mean.y());
                        put.accept(mean.z());
                        put.accept(gaussians.isSound(i) ? path.opacity(times[done]) : 0);
                    }
                    out.write(frame.array());
                    progress.advanceTo(done + 1, "");
                }
            }
        });
    }
}
