package trigs.lpips;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import net.razorvine.pickle.PickleException;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.Limit;

/**
 * A state dict as {@code torch.save} writes it: a zip archive, or before PyTorch 1.6 five pickles followed by the
 * storages. Only the tensors that are asked for are read, which spares the classifier's hundreds of megabytes.
 */
final class TorchFile {
    private static final BigInteger LEGACY_MAGIC = new BigInteger("1950a86a20f9469cfc6c", 16);
    private static final String REMEDY = " Download the official file again.";

    private interface Storages {
        ByteBuffer read(String key) throws IOException;
    }

    private final Path file;
    private final Map<?, ?> tensors;
    private final Storages storages;

    private TorchFile(Path file, Object root, Storages storages) {
        this.file = file;
        this.tensors = (Map<?, ?>) root;
        this.storages = storages;
    }

    static TorchFile open(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return switch (in.read()) {
                case 'P' -> openZip(file);
                case 0x80 -> openLegacy(file);
                default -> throw new IOException("it is in neither of PyTorch's containers");
            };
        } catch (IOException | RuntimeException e) {
            throw unreadable(file, e);
        } catch (OutOfMemoryError e) {
            throw Heap.exceededBy(file);
        }
    }

    /** A damaged pickle can throw any exception, such as a bad cast, whose message would tell a user nothing. */
    private static InputException unreadable(Path file, Exception fault) {
        if (fault instanceof InputException refusal) {
            return refusal;
        }
        boolean informative =
                (fault instanceof IOException || fault instanceof PickleException) && fault.getMessage() != null;
        String cause = informative ? fault.getMessage() : "it is damaged or cut short";
        return new InputException(file, "cannot be read as PyTorch weights: " + cause + "." + REMEDY, fault);
    }

    private static TorchFile openZip(Path file) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            ZipEntry pickle = zip.stream()
                    .filter(entry -> entry.getName().endsWith("/data.pkl"))
                    .findFirst()
                    .orElseThrow(() -> new IOException("the archive has no data.pkl"));
            String folder = pickle.getName().replaceFirst("\\.pkl$", "/");
            Object root = new TorchPickle(file).load(new BufferedInputStream(zip.getInputStream(pickle)));
            return new TorchFile(file, root, key -> {
                try (ZipFile again = new ZipFile(file.toFile())) {
                    ZipEntry entry = again.getEntry(folder + key);
                    return storage(file, again.getInputStream(entry), entry.getSize());
                }
            });
        }
    }

    private static TorchFile openLegacy(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            // Unbuffered, so that the channel stands at the first storage once the pickles are read.
            InputStream in = Channels.newInputStream(channel);
            if (!LEGACY_MAGIC.equals(new TorchPickle(file).load(in))) {
                throw new IOException("it is a pickle, but not one of PyTorch's");
            }
            new TorchPickle(file).load(in); // The container's version.
            new TorchPickle(file).load(in); // The writer's platform.
            TorchPickle pickle = new TorchPickle(file);
            Object root = pickle.load(in);
            Map<String, long[]> extents = new HashMap<>();
            for (Object key : (List<?>) new TorchPickle(file).load(in)) {
                long length = ByteBuffer.wrap(in.readNBytes(Long.BYTES))
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .getLong();
                long bytes = length
                        * elementBytes(Objects.requireNonNull(pickle.storages().get(TorchPickle.name(key)))
                                .type());
                if (bytes < 0 || bytes > channel.size() - channel.position()) {
                    throw new IOException("it is cut short");
                }
                extents.put(TorchPickle.name(key), new long[] {channel.position(), bytes});
                channel.position(channel.position() + bytes);
            }
            return new TorchFile(file, root, key -> {
                long[] extent = Objects.requireNonNull(extents.get(key));
                try (InputStream again = Files.newInputStream(file)) {
                    again.skipNBytes(extent[0]);
                    return storage(file, again, extent[1]);
                }
            });
        }
    }

    /** Reads no more than the declared length, so an archive's entry cannot inflate beyond it. */
    private static ByteBuffer storage(Path file, InputStream in, long bytes) throws IOException {
        Limit.TORCH_STORAGE.require(file, bytes);
        byte[] values = new byte[Math.toIntExact(bytes)];
        if (in.readNBytes(values, 0, values.length) < values.length) {
            throw new IOException("it is cut short");
        }
        return ByteBuffer.wrap(values);
    }

    private static int elementBytes(String storageType) {
        return switch (storageType) {
            case "DoubleStorage", "LongStorage" -> 8;
            case "FloatStorage", "IntStorage" -> 4;
            case "HalfStorage", "BFloat16Storage", "ShortStorage" -> 2;
            default -> 1;
        };
    }

    /** A float32 tensor of the given shape, in row-major order whatever its strides in the file. */
    float[] floats(String name, int... shape) {
        if (!(tensors.get(name) instanceof TorchPickle.Tensor tensor)) {
            throw new InputException(file, "has no tensor " + name + ", so it is not the network asked for." + REMEDY);
        }
        if (!Arrays.equals(tensor.shape(), shape) || !tensor.storage().type().equals("FloatStorage")) {
            throw new InputException(
                    file,
                    name + " is a " + tensor.storage().type() + " of " + Arrays.toString(tensor.shape())
                            + " where a FloatStorage of " + Arrays.toString(shape) + " is needed." + REMEDY);
        }
        try {
            FloatBuffer storage = storages.read(tensor.storage().key())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asFloatBuffer();
            float[] values = new float[Arrays.stream(shape).reduce(1, Math::multiplyExact)];
            for (int i = 0; i < values.length; i++) {
                long at = tensor.offset();
                for (int axis = shape.length - 1, rest = i; axis >= 0; rest /= shape[axis], axis--) {
                    at += (long) (rest % shape[axis]) * tensor.strides()[axis];
                }
                values[i] = storage.get(Math.toIntExact(at));
            }
            return values;
        } catch (IOException | RuntimeException e) {
            throw unreadable(file, e);
        } catch (OutOfMemoryError e) {
            throw Heap.exceededBy(file);
        }
    }
}
