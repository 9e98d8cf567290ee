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
KERNEL void unpack_sizes(const unsigned char* stream, unsigned groups, unsigned* bytesOfGroup) {
    for (unsigned group = firstItem(); group < groups; group += itemStride()) {
        bytesOfGroup[group] = widthOf(modeOf(stream, group));
    }
}

/**
 * Each thread walks down one column, since a sample may depend on the one above. No row's loads depend on another
 * row, so several are under way at once. It may read two bytes past the stream. bytesBefore: [groups + 1]
 */
KERNEL void unpack_columns(const unsigned char* __restrict__ stream, const unsigned* __restrict__ bytesBefore,
                           const unsigned char* __restrict__ reference, unsigned count, unsigned rowLength,
                           unsigned char* __restrict__ samples) {
    unsigned groups = count / GROUP;
    const unsigned char* differences = stream + (groups + 1) / 2;
    for (unsigned column = firstItem(); column < rowLength; column += itemStride()) {
        unsigned i = column, value = 0;
#pragma unroll 8
        for (; i < groups * GROUP; i += rowLength) {
            unsigned mode = modeOf(stream, i / GROUP), width = widthOf(mode), bit = i % GROUP * width;
            const unsigned char* at = differences + bytesBefore[i / GROUP] + bit / 8;
            // The differences 0, -1, 1, -2 are stored as 0, 1, 2, 3.
            unsigned stored = (at[0] | at[1] << 8) >> bit % 8 & ((1 << width) - 1);
            unsigned fromReference = mode >= FROM_REFERENCE ? reference[i] : 0;
            value = (mode < UNPREDICTED ? value : fromReference) + (stored >> 1 ^ -(stored & 1));
            samples[i] = value;
        }
        if (i < count) {
            samples[i] = differences[bytesBefore[groups] + i % GROUP];
        }
    }
}

/** Red and blue are stored as their differences from green. Each thread takes one pixel. planes: [3][pixels] */
KERNEL void unpack_colours(unsigned pixels, unsigned char* planes) {
    for (unsigned pixel = firstItem(); pixel < pixels; pixel += itemStride()) {
        planes[pixel] += planes[pixels + pixel];
        planes[2 * pixels + pixel] += planes[pixels + pixel];
    }
}
