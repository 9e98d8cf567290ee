package trigs.init.hull;

import java.util.Arrays;

/** A set of the keys of {@link Voxels}, in the order in which they were added. */
final class VoxelSet {
    /** One more than the place of each slot's key in the order, or zero for a free slot. */
    private int[] table = new int[64];

    private int[] keys = new int[32];
    private int size;

    /** Returns whether the key is new. */
    boolean add(int key) {
        int slot = slot(key);
        if (table[slot] != 0) {
            return false;
        }
        keys[size++] = key;
        table[slot] = size;
        if (size == keys.length) {
            keys = Arrays.copyOf(keys, 2 * size);
            table = new int[4 * size];
            for (int i = 0; i < size; i++) {
                table[slot(keys[i])] = i + 1;
            }
        }
        return true;
    }

    boolean contains(int key) {
        return table[slot(key)] != 0;
    }

    /** A key's place in the order, or -1. */
    int indexOf(int key) {
        return table[slot(key)] - 1;
    }

    int size() {
        return size;
    }

    int get(int index) {
        return keys[index];
    }

    /** Fibonacci hashing with linear probing. The table is at most half full. */
    private int slot(int key) {
        int slot = key * 0x9e3779b9 >>> Integer.numberOfLeadingZeros(table.length) + 1;
        while (table[slot] != 0 && keys[table[slot] - 1] != key) {
            slot = slot + 1 & table.length - 1;
        }
        return slot;
    }
}
