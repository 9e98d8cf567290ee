// Unpacks a true picture from the streams of trigs.image.FrameCodec, which would take a core longer than the whole
// step takes the GPU. A group is what that class calls a block: eight samples. A stream has a four-bit mode for each
// group, then the groups' differences from their predictions in the modes' bit widths, then the samples left over.
#include "warp.cuh"

constexpr unsigned GROUP = 8;

// Modes 0 to 7 are widths against the row above, mode 8 has no prediction, and 9 to 15 are widths 0 to 6 against the
// reference frame.
constexpr unsigned UNPREDICTED = 8, FROM_REFERENCE = 9;

DEVICE unsigned modeOf(const unsigned char* stream, unsigned group) { return stream[group / 2] >> group % 2 * 4 & 15; }

DEVICE unsigned widthOf(unsigned mode) { return mode >= FROM_REFERENCE ? mode - FROM_REFERENCE : mode; }

/** A group takes as many bytes as each of its samples takes bits. Each thread takes one group. */
KERNEL void unpack_sizes(In<unsigned char> stream, unsigned groups, unsigned* bytesOfGroup) {
    for (unsigned group = firstItem(); group < groups; group += itemStride()) {
        bytesOfGroup[group] = widthOf(modeOf(stream, group));
    }
}

/** How a sample follows from the one above it: (above & keep) + add, modulo 256. */
struct Recurrence {
    unsigned keep, add;
};

/** It may read two bytes past the stream. */
DEVICE Recurrence recurrenceAt(const unsigned char* stream, const unsigned char* differences,
                               const unsigned* bytesBefore, const unsigned char* reference, unsigned i) {
    unsigned mode = modeOf(stream, i / GROUP), width = widthOf(mode), bit = i % GROUP * width;
    const unsigned char* at = differences + bytesBefore[i / GROUP] + bit / 8;
    // The differences 0, -1, 1, -2 are stored as 0, 1, 2, 3.
    unsigned stored = (at[0] | at[1] << 8) >> bit % 8 & ((1 << width) - 1);
    unsigned difference = stored >> 1 ^ -(stored & 1);
    return {mode < UNPREDICTED ? 0xffu : 0, difference + (mode >= FROM_REFERENCE ? reference[i] : 0)};
}

/**
 * Each thread walks down one column, since a sample may depend on the one above. That makes few threads, so each reads
 * several rows before it writes any, and their loads wait for memory together. bytesBefore: [groups + 1]
 */
KERNEL void unpack_columns(In<unsigned char> stream, In<unsigned> bytesBefore, In<unsigned char> reference,
                           unsigned count, unsigned rowLength, unsigned char* samples) {
    constexpr unsigned ROWS = 8;
    unsigned groups = count / GROUP, grouped = groups * GROUP;
    const unsigned char* differences = stream + (groups + 1) / 2;
    for (unsigned column = firstItem(); column < rowLength; column += itemStride()) {
        unsigned value = 0;
        for (unsigned first = column; first < grouped; first += ROWS * rowLength) {
            Recurrence rows[ROWS];
#pragma unroll
            for (unsigned row = 0; row < ROWS; row++) {
                unsigned i = min(first + row * rowLength, grouped - 1);
                rows[row] = recurrenceAt(stream, differences, bytesBefore, reference, i);
            }
#pragma unroll
            for (unsigned row = 0; row < ROWS; row++) {
                value = (value & rows[row].keep) + rows[row].add;
                if (first + row * rowLength < grouped) {
                    samples[first + row * rowLength] = value;
                }
            }
        }
    }
    if (grouped + firstItem() < count) {
        samples[grouped + firstItem()] = differences[bytesBefore[groups] + firstItem()];
    }
}

/** Red and blue are stored as their differences from green. Each thread takes one pixel. planes: [3][pixels] */
KERNEL void unpack_colours(unsigned pixels, unsigned char* planes) {
    for (unsigned pixel = firstItem(); pixel < pixels; pixel += itemStride()) {
        planes[pixel] += planes[pixels + pixel];
        planes[2 * pixels + pixel] += planes[pixels + pixel];
    }
}
