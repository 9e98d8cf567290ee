package trigs.export;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.function.DoubleConsumer;
import trigs.api.Internal;
import trigs.io.AtomicFile;
import trigs.io.Npy;
import trigs.io.Reporter;
import trigs.math.Vec3;

/** A NumPy array of [frames][points][x, y, z, weight] in the capture's world. */
@Internal
public final class TrackFile {
    public static final int VALUES = 4;

    /** The position counts from the model's origin. The weight is an opacity or a confidence. */
    public record Sample(Vec3 position, double weight) {}

    /** Gives the samples in the file's order. */
    public interface Source {
        Sample at(int frame, int point);
    }

    private TrackFile() {}

    /** The values are float32, or float64 if there is an origin, since floats cannot hold such positions. */
    public static void write(Path file, int frames, int points, Vec3 origin, Reporter reporter, Source source) {
        boolean wide = !origin.equals(Vec3.ZERO);
        ByteBuffer row = ByteBuffer.allocate(points * VALUES * (wide ? Double.BYTES : Float.BYTES))
                .order(ByteOrder.LITTLE_ENDIAN);
        DoubleConsumer put = wide ? row::putDouble : value -> row.putFloat((float) value);
        AtomicFile.write(file, out -> {
            out.write(Npy.header(wide ? "<f8" : "<f4", frames, points, VALUES));
            try (Reporter.Progress progress = reporter.begin("Exporting", frames)) {
                for (int frame = 0; frame < frames; frame++) {
                    row.clear();
                    for (int point = 0; point < points; point++) {
                        Sample sample = source.at(frame, point);
                        Vec3 position = sample.position().plus(origin);
                        put.accept(position.x());
                        put.accept(position.y());
                        put.accept(position.z());
                        put.accept(sample.weight());
                    }
                    out.write(row.array());
                    progress.advanceTo(frame + 1, "");
                }
            }
        });
    }
}
