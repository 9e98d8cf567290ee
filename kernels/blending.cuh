// What blending and its backward pass share. Each block takes one tile, and each thread one pixel.
#pragma once

#include "pipeline.cuh"

static_assert(TILE * TILE == BLOCK);

struct Pixel {
    float x, y;  // of its centre
    unsigned index;
    bool inside;
};

/** A warp takes 8 x 4 pixels, which fewer splats touch than would touch two long rows. */
DEVICE Pixel ownPixel(const View& view) {
    int x = blockIdx.x % tilesIn(view.width) * TILE + warpIndex() % 2 * 8 + laneIndex() % 8;
    int y = blockIdx.x / tilesIn(view.width) * TILE + warpIndex() / 2 * 4 + laneIndex() / 8;
    return {x + 0.5f, y + 0.5f, static_cast<unsigned>(y * view.width + x), x < view.width && y < view.height};
}

/** A splat at a pixel. */
struct Sample {
    float s, t;
    float coverage;  // alpha before its limits
};

/** The rounding is spelt out so that both passes skip the same splats. */
DEVICE Sample sampleOf(const Splat& splat, const Pixel& pixel) {
    float dx = pixel.x - splat.u, dy = pixel.y - splat.v;
    float s = fmaf(splat.across, dx, splat.shear * dy), t = splat.down * dy;
    return {s, t, splat.opacity * __expf(-0.5f * fmaf(s, s, t * t))};
}

/** Where blending stopped at a pixel. */
struct __align__(8) Blended {
    float transmittance;
    unsigned end;  // one past the last instance that was blended
};
