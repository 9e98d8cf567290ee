// What `trigs bench` needs to say how fast each stage could be. No step runs these.
#include "blending.cuh"

/** Reads and writes each value once, as Adam does. */
KERNEL void floor_stream(float4* values, unsigned count) {
    for (unsigned i = firstItem(); i < count; i += itemStride()) {
        float4 four = values[i];
        values[i] = {four.x + 1, four.y + 1, four.z + 1, four.w + 1};
    }
}

/** Counts the times that a splat changed a pixel in the last blend. Each block takes one tile. */
KERNEL void floor_count_pairs(View view, const unsigned* firstInstanceOfTile, const unsigned* slotOfInstance,
                              const Splat* splats, const Blended* blended, unsigned long long* total) {
    Pixel pixel = ownPixel(view);
    unsigned end = pixel.inside ? blended[pixel.index].end : 0;
    unsigned long long pairs = 0;
    for (unsigned instance = firstInstanceOfTile[blockIdx.x]; instance < end; instance++) {
        pairs += sampleOf(splats[slotOfInstance[instance]], pixel).coverage >= MIN_ALPHA;
    }
    addToTotal(total, pairs);
}
