package trigs.init.views;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import trigs.api.Internal;

/**
 * Gives out zeroed arrays, and reuses them from one keyframe to the next. A keyframe's pictures outlive the young
 * generation, so allocating them anew would cause full collections. Any thread may ask for arrays.
 */
@Internal
public final class Buffers {
    /** Allocates every array, and keeps none. */
    public static final Buffers FRESH = new Buffers(false);

    private record Shape(Class<?> type, int length) {}

    private record Loan(Shape shape, Object array) {}

    private final boolean reuses;
    private final Map<Shape, Deque<Object>> free = new HashMap<>();
    private final List<Loan> loans = new ArrayList<>();

    public Buffers() {
        this(true);
    }

    private Buffers(boolean reuses) {
        this.reuses = reuses;
    }

    public int[] ints(int length) {
        int[] array = take(int[].class, length, int[]::new);
        Arrays.fill(array, 0);
        return array;
    }

    public long[] longs(int length) {
        long[] array = take(long[].class, length, long[]::new);
        Arrays.fill(array, 0);
        return array;
    }

    public float[] floats(int length) {
        float[] array = take(float[].class, length, float[]::new);
        Arrays.fill(array, 0);
        return array;
    }

    public boolean[] booleans(int length) {
        boolean[] array = take(boolean[].class, length, boolean[]::new);
        Arrays.fill(array, false);
        return array;
    }

    /** Takes back all arrays, which nobody may use afterwards. Arrays that were not asked for again are dropped. */
    public synchronized void recycle() {
        free.clear();
        for (Loan loan : loans) {
            free.computeIfAbsent(loan.shape(), shape -> new ArrayDeque<>()).add(loan.array());
        }
        loans.clear();
    }

    private <T> T take(Class<T> type, int length, IntFunction<T> allocator) {
        if (!reuses) {
            return allocator.apply(length);
        }
        Shape shape = new Shape(type, length);
        synchronized (this) {
            Deque<Object> spares = free.get(shape);
            T array = spares == null || spares.isEmpty() ? allocator.apply(length) : type.cast(spares.remove());
            loans.add(new Loan(shape, array));
            return array;
        }
    }
}
