// One pass of a stable radix sort of (key, value) pairs, on the 8 bits from `shift` up. Each block counts the digits
// of its range, a scan of the counts says where each block's digits go, and each block moves its pairs there.
#include "warp.cuh"

constexpr unsigned DIGITS = BLOCK;  // so that thread d can look after digit d
constexpr unsigned PAIRS_PER_THREAD = 8;
constexpr unsigned BATCH = BLOCK * PAIRS_PER_THREAD;

DEVICE unsigned digitOf(unsigned key, unsigned shift) { return (key >> shift) % DIGITS; }

/** counts: [DIGITS][blocks] */
KERNEL void radix_count(In<unsigned> keys, In<unsigned> count, unsigned shift, unsigned* counts) {
    __shared__ unsigned histogram[DIGITS];
    histogram[threadIdx.x] = 0;
    __syncthreads();
    BlockRange range = blockRangeOf(*count, BATCH);
    for (unsigned i = range.begin + threadIdx.x; i < range.end; i += BLOCK) {
        atomicAdd(&histogram[digitOf(keys[i], shift)], 1u);
    }
    __syncthreads();
    counts[threadIdx.x * gridDim.x + blockIdx.x] = histogram[threadIdx.x];
}

/** How many pairs with this digit the warp has met before this one. A lane with no pair passes DIGITS. */
DEVICE unsigned rankInWarp(unsigned digit, unsigned (&histogram)[DIGITS]) {
    unsigned peers = __match_any_sync(ALL_LANES, digit);
    unsigned earlierPeers = __popc(peers & ((1u << laneIndex()) - 1));
    unsigned before = digit < DIGITS ? histogram[digit] : 0;
    __syncwarp();
    if (digit < DIGITS && earlierPeers == 0) {
        histogram[digit] = before + __popc(peers);
    }
    __syncwarp();
    return before + earlierPeers;
}

/** A batch is put in order in shared memory first, so that it leaves in runs. starts: the scanned counts. */
KERNEL void radix_scatter(In<unsigned> keys, In<unsigned> values, In<unsigned> count, unsigned shift,
                          In<unsigned> starts, unsigned* sortedKeys, unsigned* sortedValues) {
    __shared__ unsigned histogram[WARPS][DIGITS];
    __shared__ unsigned batchKeys[BATCH], batchValues[BATCH];
    __shared__ unsigned batchToOutput[DIGITS];
    __shared__ unsigned ofWarp[WARPS];

    BlockRange range = blockRangeOf(*count, BATCH);
    unsigned nextOutput = starts[threadIdx.x * gridDim.x + blockIdx.x];
    for (unsigned batch = range.begin; batch < range.end; batch += BATCH) {
        for (unsigned digit = laneIndex(); digit < DIGITS; digit += WARP) {
            histogram[warpIndex()][digit] = 0;
        }
        __syncwarp();

        // Each warp takes consecutive pairs, which keeps the sort stable.
        unsigned warpStart = batch + warpIndex() * WARP * PAIRS_PER_THREAD;
        unsigned key[PAIRS_PER_THREAD] = {}, rank[PAIRS_PER_THREAD] = {};
#pragma unroll
        for (unsigned k = 0; k < PAIRS_PER_THREAD; k++) {
            unsigned i = warpStart + k * WARP + laneIndex();
            if (warpStart + k * WARP < range.end) {
                key[k] = i < range.end ? keys[i] : 0;
                rank[k] = rankInWarp(i < range.end ? digitOf(key[k], shift) : DIGITS, histogram[warpIndex()]);
            }
        }
        __syncthreads();

        // Turn each warp's count of a digit into its first offset in the batch.
        unsigned ofDigit = 0;
        for (unsigned warp = 0; warp < WARPS; warp++) {
            ofDigit += histogram[warp][threadIdx.x];
        }
        unsigned offset = blockPrefix(ofDigit, ofWarp).before;
        batchToOutput[threadIdx.x] = nextOutput - offset;
        nextOutput += ofDigit;
        for (unsigned warp = 0; warp < WARPS; warp++) {
            unsigned pairs = histogram[warp][threadIdx.x];
            histogram[warp][threadIdx.x] = offset;
            offset += pairs;
        }
        __syncthreads();

#pragma unroll
        for (unsigned k = 0; k < PAIRS_PER_THREAD; k++) {
            unsigned i = warpStart + k * WARP + laneIndex();
            if (i < range.end) {
                unsigned to = histogram[warpIndex()][digitOf(key[k], shift)] + rank[k];
                batchKeys[to] = key[k];
                batchValues[to] = values[i];
            }
        }
        __syncthreads();

        for (unsigned i = threadIdx.x; i < min(BATCH, range.end - batch); i += BLOCK) {
            unsigned to = batchToOutput[digitOf(batchKeys[i], shift)] + i;
            sortedKeys[to] = batchKeys[i];
            sortedValues[to] = batchValues[i];
        }
        __syncthreads();
    }
}
