package trigs.track;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.export.TrackFile;
import trigs.io.InputException;
import trigs.io.Npy;
import trigs.io.Reporter;
import trigs.math.Vec3;

/** Where points are at each frame, counted from the scene's origin. A lost point has NaN for a position. */
@Internal
public final class PointTracks {
    /** The memory of one point at one frame. */
    public static final int BYTES = TrackFile.VALUES * Float.BYTES;

    private final double[] times;
    private final int points;

    /** [frame][point][x, y, z, confidence]. */
    private final float[][] values;

    /** All points start as lost at all times. */
    PointTracks(double[] times, int points) {
        this.times = times.clone();
        this.points = points;
        values = new float[times.length][points * TrackFile.VALUES];
        Vec3 nowhere = new Vec3(Double.NaN, Double.NaN, Double.NaN);
        for (int frame = 0; frame < times.length; frame++) {
            for (int point = 0; point < points; point++) {
                set(frame, point, nowhere, 0);
            }
        }
    }

    /** Reads [points][3] in the capture's world. */
    public static List<Vec3> readPoints(Path file, Vec3 origin) {
        Npy array = Npy.read(file);
        int[] shape = array.shape();
        if (shape.length != 2 || shape[1] != 3 || shape[0] == 0) {
            throw new InputException(
                    file, "has the shape " + Arrays.toString(shape) + ". Save one or more points as [points, 3].");
        }
        return IntStream.range(0, shape[0])
                .mapToObj(point -> vector(array, 3 * point).minus(origin))
                .toList();
    }

    /** Reads what {@link #write} wrote, or the same without the confidence. The file must have a row for each time. */
    public static PointTracks read(Path file, double[] times, Vec3 origin) {
        Npy array = Npy.read(file);
        int[] shape = array.shape();
        if (shape.length != 3 || shape[0] != times.length || shape[2] < 3 || shape[2] > TrackFile.VALUES) {
            throw new InputException(
                    file,
                    "has the shape " + Arrays.toString(shape) + ". Give tracks of this model's frames, as ["
                            + times.length + ", points, 3 or 4]; trigs track writes them.");
        }
        PointTracks tracks = new PointTracks(times, shape[1]);
        for (int frame = 0; frame < times.length; frame++) {
            for (int point = 0; point < shape[1]; point++) {
                int at = (frame * shape[1] + point) * shape[2];
                tracks.set(frame, point, vector(array, at).minus(origin), shape[2] > 3 ? array.values()[at + 3] : 1);
            }
        }
        return tracks;
    }

    private static Vec3 vector(Npy array, int at) {
        return new Vec3(array.values()[at], array.values()[at + 1], array.values()[at + 2]);
    }

    public void write(Path file, Vec3 origin) {
        TrackFile.write(
                file,
                frames(),
                points,
                origin,
                Reporter.SILENT,
                (frame, point) -> new TrackFile.Sample(position(frame, point), confidence(frame, point)));
    }

    public int frames() {
        return times.length;
    }

    public int points() {
        return points;
    }

    public double time(int frame) {
        return times[frame];
    }

    public Vec3 position(int frame, int point) {
        return Vec3.at(values[frame], point * TrackFile.VALUES);
    }

    public double confidence(int frame, int point) {
        return values[frame][point * TrackFile.VALUES + 3];
    }

    public boolean isLost(int frame, int point) {
        return !Double.isFinite(position(frame, point).length());
    }

    /** At how many frames a point is lost. */
    public long lostFrames(int point) {
        return IntStream.range(0, frames())
                .filter(frame -> isLost(frame, point))
                .count();
    }

    void set(int frame, int point, Vec3 position, double confidence) {
        position.store(values[frame], point * TrackFile.VALUES);
        values[frame][point * TrackFile.VALUES + 3] = (float) confidence;
    }
}
