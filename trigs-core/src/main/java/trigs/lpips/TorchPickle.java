package trigs.lpips;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.razorvine.pickle.IObjectConstructor;
import net.razorvine.pickle.Opcodes;
import net.razorvine.pickle.PickleException;
import net.razorvine.pickle.PickleUtils;
import net.razorvine.pickle.Unpickler;
import trigs.io.Limit;

/**
 * Reads the pickle of a state dict as plain data. Every instruction that would look up or call a Python object is
 * handled here, against a short list of names, so a file can run nothing.
 */
final class TorchPickle extends Unpickler {
    private static final int MAX_DIGITS = 100;

    /** A flat array in the file, such as a {@code FloatStorage}. */
    record Storage(String type, String key, long offset) {}

    /** A view of a storage. */
    record Tensor(Storage storage, long offset, int[] shape, int[] strides) {
        static Tensor rebuild(Object[] arguments) {
            Storage storage = (Storage) arguments[0];
            long offset = storage.offset() + ((Number) arguments[1]).longValue();
            return new Tensor(storage, offset, integers(arguments[2]), integers(arguments[3]));
        }

        private static int[] integers(Object tuple) {
            return Arrays.stream((Object[]) tuple)
                    .mapToInt(value -> ((Number) value).intValue())
                    .toArray();
        }
    }

    private record StorageType(String name) {}

    private final Map<String, Storage> storages = new HashMap<>();

    private final Path file;

    TorchPickle(Path file) {
        this.file = file;
    }

    @Override
    public Object load(InputStream stream) throws IOException {
        return super.load(new FilterInputStream(stream) {
            private long bytesRead;

            @Override
            public int read() throws IOException {
                Limit.PICKLE.require(file, ++bytesRead);
                return in.read();
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = in.read(into, offset, length);
                bytesRead += Math.max(0, count);
                Limit.PICKLE.require(file, bytesRead);
                return count;
            }
        });
    }

    /** The storages met so far, by key. */
    Map<String, Storage> storages() {
        return storages;
    }

    @Override
    protected Object dispatch(short opcode) throws IOException {
        switch (opcode) {
            case Opcodes.GLOBAL -> stack.add(global(PickleUtils.readline(input) + "." + PickleUtils.readline(input)));
            case Opcodes.STACK_GLOBAL -> {
                String member = name(stack.pop());
                stack.add(global(name(stack.pop()) + "." + member));
            }
            case Opcodes.SETITEM -> {
                Object value = stack.pop();
                putAll(Arrays.asList(stack.pop(), value), stack.peek());
            }
            case Opcodes.SETITEMS -> putAll(stack.pop_all_since_marker(), stack.peek());
            case Opcodes.DICT -> {
                Map<String, Object> dictionary = new LinkedHashMap<>();
                putAll(stack.pop_all_since_marker(), dictionary);
                stack.add(dictionary);
            }
            case Opcodes.LONG -> stack.add(longNumber());
            case Opcodes.BUILD -> stack.pop(); // Metadata, such as the modules' versions.
            case Opcodes.BINUNICODE, Opcodes.BINSTRING -> stack.add(text());
            case Opcodes.BINUNICODE8,
                    Opcodes.BINBYTES,
                    Opcodes.BINBYTES8,
                    Opcodes.BYTEARRAY8,
                    Opcodes.LONG4,
                    Opcodes.ADDITEMS,
                    Opcodes.FROZENSET -> throw new PickleException("it holds data that no state dict has");
            case Opcodes.INST, Opcodes.OBJ -> throw new PickleException("it holds Python objects");
            default -> {
                return super.dispatch(opcode);
            }
        }
        return NO_RETURN_VALUE;
    }

    /** {@code items} has keys and values in turn. */
    @SuppressWarnings("unchecked")
    private static void putAll(List<Object> items, Object dictionary) {
        for (int i = 0; i < items.size(); i += 2) {
            ((Map<String, Object>) dictionary).put(name(items.get(i)), items.get(i + 1));
        }
    }

    /** A key as text. A list is refused, because hashing or printing lists that share their parts can take for ever. */
    static String name(Object key) {
        if (key instanceof String || key instanceof Number) {
            return key.toString();
        }
        throw new PickleException("it has a key that is neither a text nor a number");
    }

    /** Parsing a number takes time that grows with the square of its length. */
    private Number longNumber() throws IOException {
        String digits = PickleUtils.readline(input).replace("L", "");
        if (digits.length() > MAX_DIGITS) {
            throw new PickleException("it holds a number of " + digits.length() + " digits");
        }
        return PickleUtils.optimizeBigint(new BigInteger(digits));
    }

    /** The library would reserve whatever length a damaged file declares. */
    private String text() throws IOException {
        int length = PickleUtils.bytes_to_integer(PickleUtils.readbytes(input, Integer.BYTES));
        if (length < 0 || length > Limit.PICKLE.max()) {
            throw new PickleException("it declares a name of " + Integer.toUnsignedString(length) + " bytes");
        }
        return new String(PickleUtils.readbytes(input, length), StandardCharsets.UTF_8);
    }

    private static Object global(String name) {
        if (name.matches("torch\\.(cuda\\.)?\\w+Storage")) {
            return new StorageType(name.substring(name.lastIndexOf('.') + 1));
        }
        IObjectConstructor constructor = switch (name) {
            case "collections.OrderedDict" -> TorchPickle::dictionary;
            case "torch._utils._rebuild_tensor", "torch._utils._rebuild_tensor_v2" -> Tensor::rebuild;
            case "torch._utils._rebuild_parameter", "torch.nn.parameter.Parameter" -> wrapped -> wrapped[0];
            case "torch.Size" -> sizes -> sizes[0] instanceof List<?> list ? list.toArray() : sizes[0];
            default -> throw new PickleException("it refers to " + name + ", and code in a file is never run");
        };
        return constructor;
    }

    /** Python 3 fills an OrderedDict afterwards; Python 2 passes a list of pairs. */
    private static Object dictionary(Object[] arguments) {
        Map<Object, Object> entries = new LinkedHashMap<>();
        for (Object item : arguments.length == 0 ? List.of() : (List<?>) arguments[0]) {
            List<?> pair = item instanceof Object[] tuple ? Arrays.asList(tuple) : (List<?>) item;
            entries.put(name(pair.get(0)), pair.get(1));
        }
        return entries;
    }

    /** The id is ("storage", type, key, device, length), and in old files then a view: (key, offset, length) or None. */
    @Override
    protected Object persistentLoad(Object id) {
        Object[] fields = (Object[]) id;
        long offset = fields.length > 5 && fields[5] instanceof Object[] view ? ((Number) view[1]).longValue() : 0;
        Storage storage = new Storage(((StorageType) fields[1]).name(), name(fields[2]), offset);
        storages.put(storage.key(), storage);
        return storage;
    }
}
