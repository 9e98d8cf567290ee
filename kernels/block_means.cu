// The mean colours of a true picture's blocks, as trigs.train.BlockMeans defines them. The host finds a step's focus from
// these. Each thread takes one channel of a block.
#include "pipeline.cuh"

/** planes: [3][height][width]. means: [3][block rows][block columns]. Blocks at the edges repeat the last pixels. */
KERNEL void block_means(In<unsigned char> planes, unsigned width, unsigned height, float* means) {
    constexpr unsigned SIDE = CELL / 2;
    unsigned columns = (width + SIDE - 1) / SIDE, rows = (height + SIDE - 1) / SIDE;
    for (unsigned i = firstItem(); i < 3 * rows * columns; i += itemStride()) {
        unsigned channel = i / columns / rows, top = i / columns % rows * SIDE, left = i % columns * SIDE;
        unsigned sum = 0;
#pragma unroll
        for (unsigned k = 0; k < SIDE * SIDE; k++) {
            sum += planes[(channel * height + min(top + k / SIDE, height - 1)) * width + min(left + k % SIDE, width - 1)];
        }
        means[i] = sum * (1.0f / (SIDE * SIDE));
    }
}
