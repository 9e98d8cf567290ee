// Walks each tile's splats back to front, undoing the blend. A warp sums its pixels' gradients before any atomic.
#include "blending.cuh"

/** Sums two values over pairs of lanes in one shuffle: the lane with bit `flip` set gets the second sum. */
DEVICE float sumPair(float first, float second, unsigned flip) {
    bool upper = laneIndex() & flip;
    return (upper ? second : first) + __shfl_xor_sync(ALL_LANES, upper ? first : second, flip);
}

/** Adds the warp's gradients to `total` in twelve shuffles and one atomic. Nine plain sums would take 45 and nine. */
DEVICE void addWarpSum(SplatGradient* total, const SplatGradient& by) {
    // Lane k ends with the sum of field k. Lanes 8 to 15 all get the ninth.
    float low = sumPair(sumPair(by.u, by.v, 1), sumPair(by.ss, by.st, 1), 2);
    float high = sumPair(sumPair(by.tt, by.opacity, 1), sumPair(by.colour.x, by.colour.y, 1), 2);
    float ninth = by.colour.z;
    for (unsigned flip = 1; flip < 8; flip *= 2) {
        ninth += __shfl_xor_sync(ALL_LANES, ninth, flip);
    }
    float sum = sumPair(sumPair(low, high, 4), ninth, 8);
    sum += __shfl_xor_sync(ALL_LANES, sum, 16);
    if (laneIndex() < 9) {
        atomicAdd(reinterpret_cast<float*>(total) + laneIndex(), sum);
    }
}

/** A pixel's state while its splats are visited from back to front. */
struct BackwardPixel {
    Vec3 byColour;
    float transmittance;
    float behind;  // the dot product of byColour and what the splats behind and the background add to the pixel
};

/** A pixel that did not blend the splat passes a sample of no falloff. That changes nothing and returns zeros. */
DEVICE SplatGradient sampleBackward(BackwardPixel& pixel, const Splat& splat, Sample at) {
    // The fast division is within 2 ulp, and an exact one would take ten instructions more.
    float alpha = fminf(at.coverage, MAX_ALPHA), inverseTransparency = __fdividef(1, 1 - alpha);
    pixel.transmittance *= inverseTransparency;
    float own = pixel.transmittance * dot(pixel.byColour, splat.colour);
    float byAlpha = at.coverage < MAX_ALPHA ? own - pixel.behind * inverseTransparency : 0;
    float byExponent = alpha * byAlpha;
    pixel.behind += alpha * own;
    float alongS = byExponent * at.s, alongT = byExponent * at.t;
    return {alongS * splat.across,
            alongS * splat.shear + alongT * splat.down,
            alongS * at.s,
            alongS * at.t,
            alongT * at.t,
            at.falloff * byAlpha,
            alpha * pixel.transmittance * pixel.byColour};
}

/** Zeroes the sums that blend_backward adds to. Each thread takes one slot. */
KERNEL void blend_clear_gradients(In<Totals> totals, SplatGradient* bySplats) {
    for (unsigned slot = firstItem(); slot < totals->slots; slot += itemStride()) {
        bySplats[slot] = {};
    }
}

/** In place of the slot of a held Gaussian, whose splat hides others but needs no gradient of its own. */
constexpr unsigned HELD = ~0u;

/** footprints: null if no Gaussian is held. byImage: [3][height][width] */
KERNEL void blend_backward(View view, In<unsigned> firstInstanceOfTile, In<unsigned> slotOfInstance, In<Splat> splats,
                           In<Footprint> footprints, In<Blended> blended, In<float> byImage, SplatGradient* bySplats) {
    __shared__ Splat batch[BLOCK];
    __shared__ unsigned slots[BLOCK];
    __shared__ unsigned endOfWarp[WARPS];
    Pixel pixel = ownPixel(view);
    unsigned begin = firstInstanceOfTile[blockIdx.x], pixelEnd = begin;
    if (begin == firstInstanceOfTile[blockIdx.x + 1]) {
        return;
    }
    BackwardPixel state = {};
    if (pixel.inside) {
        unsigned plane = view.width * view.height;
        state.byColour = {byImage[pixel.index], byImage[plane + pixel.index], byImage[2 * plane + pixel.index]};
        state.transmittance = blended[pixel.index].transmittance;
        state.behind = state.transmittance * dot(state.byColour, view.background);
        pixelEnd = blended[pixel.index].end;
    }

    // Nothing behind the last splat that a pixel used need be fetched.
    unsigned warpEnd = pixelEnd, end = begin;
    for (unsigned flip = 1; flip < WARP; flip *= 2) {
        warpEnd = max(warpEnd, __shfl_xor_sync(ALL_LANES, warpEnd, flip));
    }
    if (laneIndex() == 0) {
        endOfWarp[warpIndex()] = warpEnd;
    }
    __syncthreads();
    for (unsigned warp = 0; warp < WARPS; warp++) {
        end = max(end, endOfWarp[warp]);
    }

    while (end > begin) {
        unsigned start = end - min(BLOCK, end - begin);
        if (start + threadIdx.x < end) {
            unsigned slot = slotOfInstance[start + threadIdx.x];
            batch[threadIdx.x] = splats[slot];
            slots[threadIdx.x] = !footprints || isDrawn(footprints[slot]) ? slot : HELD;
        }
        __syncthreads();
        unsigned size = min(end, max(warpEnd, start)) - start;
        for (unsigned group = (size + WARP - 1) / WARP; group-- > 0;) {
            for (unsigned left = splatsReachingWarp(batch, group * WARP, size, pixel); left != 0;) {
                unsigned last = WARP - 1 - __clz(left), i = group * WARP + last;
                left ^= 1u << last;
                Sample at = sampleOf(batch[i], pixel);
                bool used = start + i < pixelEnd && at.coverage >= MIN_ALPHA;
                SplatGradient by = sampleBackward(state, batch[i], used ? at : Sample{at.s, at.t, 0, 0});
                if (slots[i] != HELD) {
                    addWarpSum(bySplats + slots[i], by);
                }
            }
        }
        __syncthreads();
        end = start;
    }
}
