// What blending and its backward pass share. Each block takes one tile, and each thread one pixel.
#pragma once

#include "pipeline.cuh"

static_assert(TILE * TILE == BLOCK);

struct Pixel {
    float x, y;  // of its centre
    unsigned index;
    bool inside;  // the picture and the focus
};

/** A warp takes a rectangle of pixels, which fewer splats touch than would touch two long rows. */
constexpr unsigned WARP_COLUMNS = 8, WARP_ROWS = 4;

DEVICE Pixel ownPixel(const View& view) {
    int x = blockIdx.x % tilesIn(view.width) * TILE + warpIndex() % 2 * WARP_COLUMNS + laneIndex() % WARP_COLUMNS;
    int y = blockIdx.x / tilesIn(view.width) * TILE + warpIndex() / 2 * WARP_ROWS + laneIndex() / WARP_COLUMNS;
    bool inside = x < view.width && y < view.height && isInFocus(view.focus, view.width, x, y);
    return {x + 0.5f, y + 0.5f, static_cast<unsigned>(y * view.width + x), inside};
}

/** A splat at a pixel. */
struct Sample {
    float s, t;
    float falloff;   // exp(-(s^2 + t^2) / 2)
    float coverage;  // alpha before its limits
};

/** The rounding is spelt out so that both passes, and the cull by warp, skip the same splats. */
DEVICE Sample sampleOf(const Splat& splat, const Pixel& pixel) {
    float dx = pixel.x - splat.u, dy = pixel.y - splat.v;
    float s = fmaf(splat.across, dx, splat.shear * dy), t = splat.down * dy;
    float falloff = __expf(-0.5f * fmaf(s, s, t * t));
    return {s, t, falloff, splat.opacity * falloff};
}

/**
 * Whether a splat's alpha may reach MIN_ALPHA in the rectangle of the warp that holds `pixel`. Along a row t is
 * constant and s rises, so the two ends of the row give its least |s|. The margin covers __expf's error.
 */
DEVICE bool reachesWarp(const Splat& splat, const Pixel& pixel) {
    constexpr float MARGIN = 0.999f;
    float left = pixel.x - laneIndex() % WARP_COLUMNS, top = pixel.y - laneIndex() / WARP_COLUMNS;
    float leastSquare = INFINITY;
#pragma unroll
    for (unsigned row = 0; row < WARP_ROWS; row++) {
        Sample first = sampleOf(splat, {left, top + row});
        Sample last = sampleOf(splat, {left + (WARP_COLUMNS - 1), top + row});
        float s = clamp(0, first.s, last.s);
        leastSquare = fminf(leastSquare, fmaf(s, s, first.t * first.t));
    }
    return splat.opacity * __expf(-0.5f * leastSquare) >= MARGIN * MIN_ALPHA;
}

/**
 * The cull by warp, an idea of Faster-GS: each lane tests one of the 32 splats from batch[first] on, so that the warp
 * then visits only those whose bit is set. The batch holds `size` splats. All lanes must call it.
 */
DEVICE unsigned splatsReachingWarp(const Splat (&batch)[BLOCK], unsigned first, unsigned size, const Pixel& pixel) {
    unsigned own = first + laneIndex();
    return __ballot_sync(ALL_LANES, own < size && reachesWarp(batch[own], pixel));
}

/** Where blending stopped at a pixel. */
struct __align__(8) Blended {
    float transmittance;
    unsigned end;  // one past the last instance that was blended
};
