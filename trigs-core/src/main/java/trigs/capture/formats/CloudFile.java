package trigs.capture.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.capture.PointCloud;
import trigs.capture.files.Names;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.Limit;
import trigs.io.Npy;
import trigs.io.Ply;
import trigs.math.Vec3;

/**
 * A point cloud on disk: PLY, COLMAP's points3D, an array of positions in .npy, or init_pt_cld.npz.
 *
 * @param madeFromAllCameras whether the points are known to come from every camera, the held-out ones included
 */
@Internal
public record CloudFile(Path path, boolean madeFromAllCameras) {
    private static final Pattern NO_VERTICES = Pattern.compile("(?m)^element vertex 0\\s");

    /** Whether the file's start shows that it has no points. Tools write such a file when triangulation finds nothing. */
    public boolean isEmpty() {
        if (Files.isRegularFile(path) && path.toFile().length() == 0) {
            return true;
        }
        return switch (extension()) {
            case "ply" -> CalibrationFile.hasText(path, NO_VERTICES);
            case "bin" -> path.toFile().length() == Long.BYTES && ColmapBinary.read(path, in -> in.u64() == 0);
            case "txt" -> ColmapText.isEmpty(path);
            default -> false;
        };
    }

    private String extension() {
        String name = Names.folded(Names.of(path));
        return name.substring(name.lastIndexOf('.') + 1);
    }

    /** The points relative to {@code origin}. Points that are not finite, as failed triangulations are, are dropped. */
    public PointCloud read(Vec3 origin) {
        return Heap.reading(path, () -> readInto(new CloudBuilder(path, origin)));
    }

    private PointCloud readInto(CloudBuilder points) {
        return switch (extension()) {
            case "ply" -> ply(points);
            case "npy" ->
                array(points, Npy.read(path), colourFile().map(Npy::read).orElse(null));
            case "npz" -> array(points, Npy.read(path, "data"), null);
            case "bin" -> ColmapBinary.read(path, in -> colmapBinary(points, in));
            case "txt" -> colmapText(points);
            default ->
                throw new InputException(
                        path,
                        "is not a kind of point cloud that can be read. Use PLY, .npy, .npz or COLMAP's points3D.");
        };
    }

    private PointCloud ply(CloudBuilder points) {
        try (Ply ply = Ply.open(path)) {
            int[] position = columns(ply, "x", "y", "z")
                    .orElseThrow(() ->
                            new InputException(path, "has no x, y and z properties. Export it as a point cloud."));
            Optional<int[]> colour = columns(ply, "red", "green", "blue")
                    .or(() -> columns(ply, "r", "g", "b"))
                    .or(() -> columns(ply, "diffuse_red", "diffuse_green", "diffuse_blue"));
            int[] channels = colour.orElse(position);
            double scale = 1 / ply.fullScale(channels[0]);
            double[] row = new double[ply.properties().size()];
            points.expect(ply.count());
            for (int i = 0; i < ply.count(); i++) {
                ply.next(row);
                points.add(
                        new Vec3(row[position[0]], row[position[1]], row[position[2]]),
                        new Vec3(row[channels[0]], row[channels[1]], row[channels[2]]).times(scale));
            }
            return points.cloud(colour.isPresent());
        }
    }

    private static Optional<int[]> columns(Ply ply, String... names) {
        return Optional.of(
                        Arrays.stream(names).mapToInt(ply.properties()::indexOf).toArray())
                .filter(found -> Arrays.stream(found).allMatch(column -> column >= 0));
    }

    /** Feature-matching pipelines write colors_frame000010.npy beside points3d_frame000010.npy. */
    private Optional<Path> colourFile() {
        return Optional.of(path.resolveSibling(Names.of(path).replaceFirst("(?i)^points(3d)?", "colors")))
                .filter(file -> !file.equals(path) && Files.exists(file));
    }

    private PointCloud array(CloudBuilder points, Npy table, @Nullable Npy colours) {
        int[] shape = table.shape();
        if (shape.length != 2
                || shape[1] < 3
                || (colours != null && !Arrays.equals(colours.shape(), new int[] {shape[0], 3}))) {
            throw new InputException(
                    path,
                    "has the shape " + Arrays.toString(shape)
                            + ". It needs a row of x y z for each point, and as many colours, if any.");
        }
        points.expect(shape[0]);
        for (int i = 0; i < shape[0]; i++) {
            Vec3 colour = colours != null
                    ? triple(colours.values(), 3 * i)
                    : shape[1] >= 6 ? triple(table.values(), shape[1] * i + 3) : Vec3.ZERO;
            points.add(triple(table.values(), shape[1] * i), colour);
        }
        return points.cloud(colours != null || shape[1] >= 6);
    }

    private static PointCloud colmapBinary(CloudBuilder points, ColmapBinary in) throws IOException {
        int count = in.count(51);
        points.expect(count);
        for (int left = count; left > 0; left--) {
            in.u64();
            points.add(triple(in.doubles(3), 0), new Vec3(in.u8(), in.u8(), in.u8()).times(1.0 / 255));
            in.u64();
            in.skipList(8);
        }
        return points.cloud(true);
    }

    private PointCloud colmapText(CloudBuilder points) {
        ColmapText.read(
                path,
                8,
                line -> points.add(
                        triple(line.numbers(1, 4), 0),
                        triple(line.numbers(4, 7), 0).times(1.0 / 255)));
        return points.cloud(true);
    }

    private static Vec3 triple(double[] values, int at) {
        return new Vec3(values[at], values[at + 1], values[at + 2]);
    }

    /** Collects points as floats relative to an origin, three to a point. */
    private static final class CloudBuilder {
        private final Path file;
        private final Vec3 origin;
        private float[] positions = new float[3 * 1024];
        private float[] colours = new float[3 * 1024];
        private int length;

        CloudBuilder(Path file, Vec3 origin) {
            this.file = file;
            this.origin = origin;
        }

        /** Reserves room for all the points, before the first is added. The file must be known to be long enough for them. */
        void expect(int count) {
            Limit.CLOUD_POINTS.require(file, count);
            Heap.require(file, 6L * Float.BYTES * count);
            positions = new float[3 * Math.max(1, count)];
            colours = new float[positions.length];
        }

        void add(Vec3 position, Vec3 colour) {
            if (!(position.length() < Float.MAX_VALUE)) {
                return;
            }
            Limit.CLOUD_POINTS.require(file, length / 3 + 1);
            if (length == positions.length) {
                positions = Arrays.copyOf(positions, 2 * length);
                colours = Arrays.copyOf(colours, 2 * length);
            }
            position.minus(origin).store(positions, length);
            (colour.length() < Float.MAX_VALUE ? colour : Vec3.ZERO).store(colours, length);
            length += 3;
        }

        PointCloud cloud(boolean coloured) {
            float[] unit = trimmed(colours, coloured ? length : 0);
            // Some tools write float colours from 0 to 1, and others from 0 to 255.
            float white = IntStream.range(0, unit.length).anyMatch(i -> unit[i] > 2) ? 255 : 1;
            for (int i = 0; i < unit.length; i++) {
                unit[i] = Math.max(0, Math.min(1, unit[i] / white));
            }
            return new PointCloud(trimmed(positions, length), coloured ? unit : null);
        }

        private static float[] trimmed(float[] values, int length) {
            return length == values.length ? values : Arrays.copyOf(values, length);
        }
    }
}
