// Sums and loops over a warp, a block and a grid. Every kernel runs in blocks of BLOCK threads along x.
#pragma once

#define KERNEL extern "C" __global__ __launch_bounds__(BLOCK)
#define DEVICE __device__ __forceinline__

/**
 * A kernel's argument that points to memory which nothing changes while the kernel runs. The compiler may then load it
 * by the read-only path, and ahead of the kernel's stores.
 */
template <class T>
using In = const T* __restrict__;

constexpr unsigned WARP = 32;
constexpr unsigned BLOCK = 256;
constexpr unsigned WARPS = BLOCK / WARP;
constexpr unsigned ALL_LANES = 0xffffffff;

DEVICE unsigned laneIndex() { return threadIdx.x % WARP; }
DEVICE unsigned warpIndex() { return threadIdx.x / WARP; }

// Most counts are known only on the device, so grids have a fixed size and stride over their items.
DEVICE unsigned firstItem() { return blockIdx.x * BLOCK + threadIdx.x; }
DEVICE unsigned itemStride() { return gridDim.x * BLOCK; }

/** The consecutive items that one block takes, for kernels that must keep the items in order. */
struct BlockRange {
    unsigned begin, end;
};

/** Divides `count` items among the blocks. Ranges start at multiples of `grain`. */
DEVICE BlockRange blockRangeOf(unsigned count, unsigned grain) {
    unsigned each = ((count + grain - 1) / grain + gridDim.x - 1) / gridDim.x * grain;
    unsigned begin = min(blockIdx.x * each, count);
    return {begin, min(begin + each, count)};
}

/** Sums a value over the warp. Every lane gets the result. */
template <class T>
DEVICE T warpSum(T value) {
    for (int flip = WARP / 2; flip > 0; flip /= 2) {
        value += __shfl_xor_sync(ALL_LANES, value, flip);
    }
    return value;
}

/** Adds every thread's value to a total, with one atomic for each warp. All lanes must call it. */
template <class T>
DEVICE void addToTotal(T* total, T value) {
    value = warpSum(value);
    if (laneIndex() == 0 && value != 0) {
        atomicAdd(total, value);
    }
}

template <class T>
struct Prefix {
    T before;  // the sum over the block's earlier threads
    T total;
};

/** The exclusive prefix sum over a block. All threads must call it. `ofWarp` is scratch in shared memory. */
template <class T>
DEVICE Prefix<T> blockPrefix(T value, T (&ofWarp)[WARPS]) {
    T through = value;
    for (unsigned distance = 1; distance < WARP; distance *= 2) {
        T earlier = __shfl_up_sync(ALL_LANES, through, distance);
        through += laneIndex() >= distance ? earlier : 0;
    }
    if (laneIndex() == WARP - 1) {
        ofWarp[warpIndex()] = through;
    }
    __syncthreads();
    Prefix<T> prefix = {through - value, 0};
    for (unsigned warp = 0; warp < WARPS; warp++) {
        prefix.before += warp < warpIndex() ? ofWarp[warp] : 0;
        prefix.total += ofWarp[warp];
    }
    __syncthreads();
    return prefix;
}
