// L_img and L_ssim of Eq. 11, with their gradient: L1, and SSIM with an 11 x 11 Gaussian window and zero padding. Each
// block takes one channel of a tile, and each thread one pixel. The window is separable, so the block blurs along rows
// and then down columns in shared memory.
#include "pipeline.cuh"

constexpr int RADIUS = 5;
constexpr int PATCH = TILE + 2 * RADIUS;
constexpr float SSIM_C1 = 0.01f * 0.01f, SSIM_C2 = 0.03f * 0.03f;

struct LossSettings {
    int width, height;
    int floatTarget;  // whether the true picture holds floats in place of bytes
    int masked;       // whether a plane of bytes, zero where a pixel is left out, follows the target's three
    Vec3 gain, offset;
    float l1Weight, ssimWeight;  // each divided by the count of values
    float clipLevel;
    float ssimRowWeights[2];  // of the even and the odd rows of the SSIM map
};

/** A Gaussian of sigma 1.5 whose eleven taps sum to 1. */
DEVICE float windowAt(int tap) {
    constexpr float TAPS[RADIUS + 1] = {0.0010283801f, 0.0075987581f, 0.0360007721f,
                                        0.1093606895f, 0.2130055377f, 0.2660117249f};
    return TAPS[tap <= RADIUS ? tap : 2 * RADIUS - tap];
}

/** One channel of one pixel. */
struct Texel {
    int channel, x, y;
};

/** The texel `dx` and `dy` from the corner of the block's tile. */
DEVICE Texel texelInTile(const LossSettings& s, int dx, int dy) {
    int tile = blockIdx.x / 3, across = tilesIn(s.width);
    return {static_cast<int>(blockIdx.x % 3), tile % across * TILE + dx, tile / across * TILE + dy};
}

DEVICE bool isInside(const LossSettings& s, Texel at) {
    return at.x >= 0 && at.x < s.width && at.y >= 0 && at.y < s.height;
}

DEVICE unsigned indexOf(const LossSettings& s, Texel at) { return (at.channel * s.height + at.y) * s.width + at.x; }

DEVICE bool isScored(const LossSettings& s, const unsigned char* target, const Focus& focus, Texel at) {
    return isInside(s, at) && isInFocus(focus, s.width, at.x, at.y) &&
           (!s.masked || target[indexOf(s, {3, at.x, at.y})] != 0);
}

/** Whether the block's tile, with `margin` cells round it, has a cell in focus. All lanes must call it. */
DEVICE bool meetsFocus(const LossSettings& s, const Focus& focus, int margin) {
    int side = TILE / CELL + 2 * margin, lane = laneIndex();
    Texel at = texelInTile(s, (lane % side - margin) * CELL, (lane / side - margin) * CELL);
    return !focus.cells ||
           __any_sync(ALL_LANES, lane < side * side && isInside(s, at) && isInFocus(focus, s.width, at.x, at.y));
}

DEVICE float truthAt(const LossSettings& s, const unsigned char* target, Texel at) {
    return s.floatTarget ? reinterpret_cast<const float*>(target)[indexOf(s, at)] : target[indexOf(s, at)] / 255.0f;
}

/** The render as the camera would record it, through its colour response. */
DEVICE float recordedAt(const LossSettings& s, const float* image, Texel at) {
    return component(s.gain, at.channel) * image[indexOf(s, at)] + component(s.offset, at.channel);
}

/** Whether the camera may have clipped a value that was as bright as the render. The two then count as equal. */
DEVICE bool isClipped(const LossSettings& s, float recorded, float truth) {
    return truth >= s.clipLevel && recorded > truth;
}

/** Blurs N planes at the thread's pixel. `sample(row, column, values)` reads them from the patch. */
template <int N, class Sampler>
DEVICE void blur(float (&alongRows)[N][PATCH][TILE], float (&result)[N], Sampler sample) {
    for (int i = threadIdx.x; i < PATCH * TILE; i += BLOCK) {
        float sums[N] = {};
#pragma unroll
        for (int tap = 0; tap <= 2 * RADIUS; tap++) {
            float values[N];
            sample(i / TILE, i % TILE + tap, values);
            for (int n = 0; n < N; n++) {
                sums[n] += windowAt(tap) * values[n];
            }
        }
        for (int n = 0; n < N; n++) {
            alongRows[n][i / TILE][i % TILE] = sums[n];
        }
    }
    __syncthreads();
    for (int n = 0; n < N; n++) {
        result[n] = 0;
#pragma unroll
        for (int tap = 0; tap <= 2 * RADIUS; tap++) {
            result[n] += windowAt(tap) * alongRows[n][threadIdx.x / TILE + tap][threadIdx.x % TILE];
        }
    }
}

/** Adds two values of every thread to their totals, with two atomics for the block. All threads must call it. */
DEVICE void addBlockSums(float first, float second, double* firstTotal, double* secondTotal,
                         float (&ofWarp)[2][WARPS]) {
    first = warpSum(first);
    second = warpSum(second);
    if (laneIndex() == 0) {
        ofWarp[0][warpIndex()] = first;
        ofWarp[1][warpIndex()] = second;
    }
    __syncthreads();
    if (threadIdx.x < 2) {
        double sum = 0;
        for (unsigned warp = 0; warp < WARPS; warp++) {
            sum += ofWarp[threadIdx.x][warp];
        }
        atomicAdd(threadIdx.x == 0 ? firstTotal : secondTotal, sum);
    }
}

/**
 * Sums L1 and 1 - SSIM. Both are zero where no window meets the focus, and such tiles are skipped.
 * slopes: [3][height][width], SSIM's derivatives by the blurred x, x^2 and x y.
 */
KERNEL void loss(LossSettings s, In<float> image, In<unsigned char> target, Focus focus, Vec3* slopes, Totals* totals) {
    __shared__ float recorded[PATCH][PATCH], truth[PATCH][PATCH];
    __shared__ float alongRows[4][PATCH][TILE];
    __shared__ float ofWarp[2][WARPS];
    static_assert(RADIUS <= CELL);
    if (!meetsFocus(s, focus, 1)) {
        return;
    }
    for (int i = threadIdx.x; i < PATCH * PATCH; i += BLOCK) {
        Texel at = texelInTile(s, i % PATCH - RADIUS, i / PATCH - RADIUS);
        bool scored = isScored(s, target, focus, at);
        float x = scored ? recordedAt(s, image, at) : 0, y = scored ? truthAt(s, target, at) : 0;
        recorded[i / PATCH][i % PATCH] = isClipped(s, x, y) ? y : x;
        truth[i / PATCH][i % PATCH] = y;
    }
    __syncthreads();
    float means[4];
    blur(alongRows, means, [&](int row, int column, float (&values)[4]) {
        float x = recorded[row][column], y = truth[row][column];
        values[0] = x;
        values[1] = y;
        values[2] = x * x + y * y;  // SSIM needs only the sum of the variances
        values[3] = x * y;
    });

    int dx = threadIdx.x % TILE, dy = threadIdx.x / TILE;
    Texel at = texelInTile(s, dx, dy);
    float error = 0, ssim = 1, rowWeight = at.y % 2 == 0 ? s.ssimRowWeights[0] : s.ssimRowWeights[1];
    if (isInside(s, at)) {
        float x = means[0], y = means[1];
        float brightness = 2 * x * y + SSIM_C1, structure = 2 * (means[3] - x * y) + SSIM_C2;
        float power = x * x + y * y + SSIM_C1, variance = means[2] - (x * x + y * y) + SSIM_C2;
        float inverse = 1 / (power * variance);
        ssim = brightness * structure * inverse;
        Vec3 slope = {2 * inverse * (y * (structure - brightness) - x * ssim * (variance - power)), -ssim / variance,
                      2 * brightness * inverse};
        slopes[indexOf(s, at)] = rowWeight * slope;
        error = fabsf(recorded[dy + RADIUS][dx + RADIUS] - truth[dy + RADIUS][dx + RADIUS]);
    }
    addBlockSums(error, rowWeight * (1 - ssim), &totals->l1, &totals->dissimilarity, ofWarp);
}

/**
 * Each value of `image` in focus is replaced by the weighted loss's gradient by it. The patch may hold stale slopes of
 * skipped tiles, but no window of a pixel in focus does.
 */
KERNEL void loss_backward(LossSettings s, float* image, In<unsigned char> target, Focus focus, In<Vec3> slopes,
                          Totals* totals) {
    __shared__ Vec3 patch[PATCH][PATCH];
    __shared__ float alongRows[3][PATCH][TILE];
    __shared__ float ofWarp[2][WARPS];
    if (!meetsFocus(s, focus, 0)) {
        return;
    }
    for (int i = threadIdx.x; i < PATCH * PATCH; i += BLOCK) {
        Texel at = texelInTile(s, i % PATCH - RADIUS, i / PATCH - RADIUS);
        patch[i / PATCH][i % PATCH] = isInside(s, at) ? slopes[indexOf(s, at)] : Vec3{};
    }
    __syncthreads();
    float blurred[3];
    blur(alongRows, blurred, [&](int row, int column, float (&values)[3]) { store(values, patch[row][column]); });

    Texel at = texelInTile(s, threadIdx.x % TILE, threadIdx.x / TILE);
    float byRecorded = 0, byGain = 0;
    if (isScored(s, target, focus, at)) {
        float x = recordedAt(s, image, at), y = truthAt(s, target, at);
        float ssimSlope = blurred[0] + 2 * x * blurred[1] + y * blurred[2];
        byRecorded = isClipped(s, x, y) ? 0 : s.l1Weight * ((x > y) - (x < y)) - s.ssimWeight * ssimSlope;
        byGain = byRecorded * image[indexOf(s, at)];
    }
    if (isInside(s, at)) {
        image[indexOf(s, at)] = byRecorded * component(s.gain, at.channel);
    }
    addBlockSums(byGain, byRecorded, &totals->gainGradient[at.channel], &totals->offsetGradient[at.channel], ofWarp);
}
