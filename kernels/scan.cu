// Exclusive prefix sums in place, in two launches on the same grid: each block totals its range, and then scans it.
// The length is *count, or `fixedCount` where `count` is null. values: [length + 1], the last for the grand total.
#include "warp.cuh"

template <class T>
DEVICE T sumOverBlock(const T* values, BlockRange range, T (&ofWarp)[WARPS]) {
    T sum = 0;
    for (unsigned i = range.begin + threadIdx.x; i < range.end; i += BLOCK) {
        sum += values[i];
    }
    return blockPrefix(sum, ofWarp).total;
}

template <class T>
DEVICE void totalRange(const T* values, unsigned length, T* rangeTotals, T (&ofWarp)[WARPS]) {
    T total = sumOverBlock(values, blockRangeOf(length, BLOCK), ofWarp);
    if (threadIdx.x == 0) {
        rangeTotals[blockIdx.x] = total;
    }
}

template <class T>
DEVICE void scanRange(T* values, unsigned length, const T* rangeTotals, T (&ofWarp)[WARPS]) {
    T carried = sumOverBlock(rangeTotals, BlockRange{0, blockIdx.x}, ofWarp);
    BlockRange range = blockRangeOf(length, BLOCK);
    for (unsigned start = range.begin; start < range.end; start += BLOCK) {
        unsigned i = start + threadIdx.x;
        Prefix<T> prefix = blockPrefix<T>(i < range.end ? values[i] : 0, ofWarp);
        if (i < range.end) {
            values[i] = carried + prefix.before;
        }
        carried += prefix.total;
    }
    if (blockIdx.x == gridDim.x - 1 && threadIdx.x == 0) {
        values[length] = carried;
    }
}

KERNEL void scan_totals_32(In<unsigned> values, In<unsigned> count, unsigned fixedCount, unsigned* rangeTotals) {
    __shared__ unsigned ofWarp[WARPS];
    totalRange(values, count ? *count : fixedCount, rangeTotals, ofWarp);
}

KERNEL void scan_ranges_32(unsigned* values, In<unsigned> count, unsigned fixedCount, In<unsigned> rangeTotals) {
    __shared__ unsigned ofWarp[WARPS];
    scanRange(values, count ? *count : fixedCount, rangeTotals, ofWarp);
}

KERNEL void scan_totals_64(In<unsigned long long> values, In<unsigned> count, unsigned fixedCount,
                           unsigned long long* rangeTotals) {
    __shared__ unsigned long long ofWarp[WARPS];
    totalRange(values, count ? *count : fixedCount, rangeTotals, ofWarp);
}

KERNEL void scan_ranges_64(unsigned long long* values, In<unsigned> count, unsigned fixedCount,
                           In<unsigned long long> rangeTotals) {
    __shared__ unsigned long long ofWarp[WARPS];
    scanRange(values, count ? *count : fixedCount, rangeTotals, ofWarp);
}
