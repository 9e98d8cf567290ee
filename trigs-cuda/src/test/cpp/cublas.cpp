// The entry points of cuBLAS 12 and 13 that LPIPS calls, on the simulated device's memory and streams.
#include "streams.h"

using namespace simulator;

namespace {

// The values of cublasStatus_t and cublasOperation_t.
enum Status { DONE = 0, NO_CONTEXT = 1, BAD_VALUE = 7 };
enum Operation { PLAIN = 0, TRANSPOSED = 1 };

struct Handle {
    Stream* stream;
};

/** A column-major matrix as an operation presents it. */
struct Matrix {
    const float* values;
    Operation operation;
    int rows, columns, leading;

    bool isValid() const {
        size_t down = operation == PLAIN ? rows : columns, across = operation == PLAIN ? columns : rows;
        return leading >= int(down) && isAllocated(values, ((across - 1) * leading + down) * sizeof(float));
    }

    float at(size_t row, size_t column) const {
        return operation == PLAIN ? values[column * leading + row] : values[row * leading + column];
    }
};

}  // namespace

extern "C" {

Status cublasCreate_v2(Handle** handle) { return *handle = new Handle{}, DONE; }

Status cublasDestroy_v2(Handle* handle) { return delete handle, DONE; }

Status cublasSetStream_v2(Handle* handle, Stream* stream) { return handle->stream = stream, DONE; }

Status cublasSgemm_v2(Handle* handle, Operation ofA, Operation ofB, int m, int n, int k, const float* alpha,
                      const float* a, int leadingA, const float* b, int leadingB, const float* beta, float* c,
                      int leadingC) {
    Matrix left{a, ofA, m, k, leadingA}, right{b, ofB, k, n, leadingB};
    if (isDeviceAddress(alpha) || isDeviceAddress(beta) || m <= 0 || n <= 0 || k <= 0 || !left.isValid() ||
        !right.isValid() || !Matrix{c, PLAIN, m, n, leadingC}.isValid()) {
        return BAD_VALUE;
    }
    Result queued = enqueue(handle->stream, [=, scale = *alpha, kept = *beta] {
        for (size_t column = 0; column < size_t(n); column++) {
            float* __restrict out = c + column * leadingC;
            for (int row = 0; row < m; row++) {
                out[row] = kept == 0 ? 0 : kept * out[row];
            }
            for (int inner = 0; inner < k; inner++) {
                float factor = scale * right.at(inner, column);
                for (int row = 0; row < m; row++) {
                    out[row] += factor * left.at(row, inner);
                }
            }
        }
        return SUCCESS;
    });
    return queued == SUCCESS ? DONE : NO_CONTEXT;
}

}  // extern "C"
