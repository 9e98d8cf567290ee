// Small kernels for tests. The first ones show that the simulator is faithful, most are faulty on purpose, and the last
// inspects the blend.

/** out: [5][64], for one block of 64 threads, then an atomic total. */
extern "C" __global__ void probe_collectives(unsigned* out) {
    __shared__ unsigned mirrored[64];
    unsigned thread = threadIdx.x;
    mirrored[63 - thread] = thread;
    unsigned votes = __syncthreads_count(thread < 5);
    out[thread] = mirrored[thread] + 100 * votes;
    out[64 + thread] = __shfl_xor_sync(~0u, thread, 1);
    out[128 + thread] = __shfl_up_sync(~0u, thread, 2);
    out[192 + thread] = thread % 2 ? __ballot_sync(0xaaaaaaaa, thread % 32 < 4) : 0;
    out[256 + thread] = __match_any_sync(~0u, thread / 8);
    atomicAdd(out + 320, thread);
}

extern "C" __global__ void probe_arrival(unsigned* out) {
    out[1 + atomicAdd(out, 1u)] = blockIdx.x * blockDim.x + threadIdx.x;
}

extern "C" __global__ void probe_write(unsigned* out, int index) { out[index] = 1; }

extern "C" __global__ void probe_write_vector(float* out, int index) {
    *reinterpret_cast<float4*>(out + index) = float4{};
}

extern "C" __global__ void probe_shared(unsigned* out, int index) {
    __shared__ unsigned values[4];
    out[blockIdx.x] = values[index];
    values[index] = 0;
}

extern "C" __global__ void probe_early_return(unsigned*) {
    if (threadIdx.x != 40) {
        __syncthreads();
    }
}

extern "C" __global__ void probe_two_barriers(unsigned*) {
    if (threadIdx.x < 32) {
        __syncthreads();
    } else {
        __syncthreads();
    }
}

extern "C" __global__ void probe_absent_lane(unsigned*) {
    if (threadIdx.x != 7) {
        __ballot_sync(~0u, 1);
    }
}

extern "C" __global__ void probe_foreign_lane(unsigned*) {
    if (threadIdx.x < 16) {
        __shfl_xor_sync(0xffff, 1u, 16);
    }
}

extern "C" __global__ void probe_missing_barrier(unsigned* out) {
    __shared__ unsigned values[64];
    values[threadIdx.x] = 1;
    __syncwarp();
    out[blockIdx.x * 64 + threadIdx.x] = values[threadIdx.x ^ 32];
}

extern "C" __global__ void probe_missing_warp_barrier(unsigned* out) {
    __shared__ unsigned values[64];
    values[threadIdx.x] = 1;
    out[blockIdx.x * 64 + threadIdx.x] = values[threadIdx.x ^ 1];
}

extern "C" __global__ void probe_missing_atomic(unsigned* out) {
    if (threadIdx.x == 0) {
        out[0] += 1;
    }
}

extern "C" __global__ void probe_shared_byte(unsigned char* out) { out[threadIdx.x / 2] = 1; }

/**
 * Checks the cull by warp on the last blend. It counts the (warp, splat) pairs up to the warp's last blended splat,
 * then those that the cull keeps, those that change a pixel, and those that change a pixel but are culled.
 */
KERNEL void probe_warp_cull(View view, const unsigned* firstInstanceOfTile, const unsigned* slotOfInstance,
                            const Splat* splats, const Blended* blended, unsigned* counts) {
    Pixel pixel = ownPixel(view);
    unsigned end = pixel.inside ? blended[pixel.index].end : 0;
    for (unsigned instance = firstInstanceOfTile[blockIdx.x]; __any_sync(ALL_LANES, instance < end); instance++) {
        Splat splat = splats[slotOfInstance[instance]];
        bool changes = __any_sync(ALL_LANES, instance < end && sampleOf(splat, pixel).coverage >= MIN_ALPHA);
        if (laneIndex() == instance % WARP) {
            bool kept = reachesWarp(splat, pixel);
            atomicAdd(counts, 1u);
            atomicAdd(counts + 1, unsigned{kept});
            atomicAdd(counts + 2, unsigned{changes});
            atomicAdd(counts + 3, unsigned{changes && !kept});
        }
    }
}
