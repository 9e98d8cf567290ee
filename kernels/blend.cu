// Blends each tile's splats front to back. The block fetches them to shared memory in batches, one by each thread.
#include "blending.cuh"

/** image: [3][height][width]. Pixels outside the focus are not written. */
KERNEL void blend(View view, In<unsigned> firstInstanceOfTile, In<unsigned> slotOfInstance, In<Splat> splats,
                  float* image, Blended* blended) {
    __shared__ Splat batch[BLOCK];
    Pixel pixel = ownPixel(view);
    unsigned begin = firstInstanceOfTile[blockIdx.x], end = firstInstanceOfTile[blockIdx.x + 1];
    Blended reached = {1, begin};
    Vec3 colour = {};
    bool blending = pixel.inside;
    for (unsigned start = begin; start < end && __syncthreads_count(blending) > 0; start += BLOCK) {
        unsigned size = min(BLOCK, end - start);
        if (threadIdx.x < size) {
            batch[threadIdx.x] = splats[slotOfInstance[start + threadIdx.x]];
        }
        __syncthreads();
        for (unsigned first = 0; first < size && __any_sync(ALL_LANES, blending); first += WARP) {
            for (unsigned left = splatsReachingWarp(batch, first, size, pixel); left != 0; left &= left - 1) {
                unsigned i = first + __ffs(left) - 1;
                float coverage = sampleOf(batch[i], pixel).coverage;
                if (blending && coverage >= MIN_ALPHA) {
                    float alpha = fminf(coverage, MAX_ALPHA), behind = reached.transmittance * (1 - alpha);
                    blending = behind > MIN_TRANSMITTANCE;
                    if (blending) {
                        colour += alpha * reached.transmittance * batch[i].colour;
                        reached = {behind, start + i + 1};
                    }
                }
            }
        }
    }
    if (pixel.inside) {
        colour += reached.transmittance * view.background;
        for (int channel = 0; channel < 3; channel++) {
            image[channel * view.width * view.height + pixel.index] = component(colour, channel);
        }
        blended[pixel.index] = reached;
    }
}
