// A strict stand-in for an NVIDIA GPU and its driver, for tests. These are the seams between its parts.
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace simulator {

// The values of CUresult.
enum Result {
    SUCCESS = 0,
    INVALID_VALUE = 1,
    OUT_OF_MEMORY = 2,
    NOT_INITIALIZED = 3,
    NO_DEVICE = 100,
    INVALID_DEVICE = 101,
    INVALID_IMAGE = 200,
    INVALID_CONTEXT = 201,
    UNSUPPORTED_PTX_VERSION = 222,
    INVALID_HANDLE = 400,
    NOT_FOUND = 500,
    NOT_READY = 600,
    ILLEGAL_ADDRESS = 700,
    MISALIGNED_ADDRESS = 716,
    LAUNCH_FAILED = 719,
};

struct Dim3 {
    unsigned x, y, z;
};

/** What a kernel's launches have done. These are the values of trigs.cuda.Simulator.Count. */
struct Counts {
    long launches;
    long loads, stores, atomics;    // by single threads, of device memory; the first two in pieces of up to 16 bytes
    long bytesRead, bytesWritten;   // in whole sectors of 32 bytes, each counted once in a launch
    long collectives;               // shuffles and votes, by whole warps
};

// driver.cpp

/** The running kernel's. */
extern Counts* counts;

/** Keeps the reason for cuGetErrorString, and returns `result`. */
Result refuse(Result result, const char* format, ...) __attribute__((format(printf, 2, 3)));

/** `sizes` has each parameter's bytes and ends with 0. `run` calls the kernel with `arguments`. */
void addKernel(const char* name, const size_t* sizes, void (*run)());

constexpr size_t MAX_ARGUMENTS = 24;
constexpr size_t MAX_ARGUMENT_BYTES = 512;
extern char arguments[MAX_ARGUMENTS][MAX_ARGUMENT_BYTES];

// scheduler.cpp

constexpr unsigned MAX_THREADS = 1024;

/** How blocks, warps and lanes take turns. VARIED draws one of the other three at each launch. */
enum class Order { FORWARD, BACKWARD, SHUFFLED, VARIED };
enum class Collective { SYNC, BALLOT, MATCH, SHUFFLE };

/** When an access happened. Two accesses race unless their times show a barrier between them. */
struct AccessTime {
    uint32_t phase;  // rises with each block and each __syncthreads
    uint16_t thread;
    uint16_t warpPhase;  // rises with each __syncwarp
};

extern Order order;
extern Dim3 threadIdx, blockIdx, blockDim, gridDim;
extern AccessTime now;
extern uint32_t launchPhase, blockPhase;

inline int lane() { return now.thread % 32; }

Result runGrid(const char* name, void (*kernel)(), Dim3 grid, Dim3 block);

/** Returns how many of the block's threads voted yes. */
int syncBlock(bool vote, int line);
uint64_t syncWarp(Collective collective, unsigned mask, uint64_t value, int source, int line);

/** Ends the launch from within one of its threads. */
[[noreturn]] void trap(Result result, const char* reason);

// memory.cpp

enum class Access { READ, WRITE, ATOMIC };

constexpr int POISON = 0xff;  // a NaN as a float, and far out of range as an index
constexpr size_t STACK_BYTES = 33 * 1024;  // not a power of two, or all stacks would share their cache sets

extern size_t memoryLimit, memoryInUse;
extern char stacks[MAX_THREADS][STACK_BYTES];

/** Null when the device is full. Memory that is not poisoned holds zeros. */
void* allocate(size_t bytes, bool poisoned);
bool release(void* address);
void releaseAll();
bool isDeviceAddress(const void* address);
bool isAllocated(const void* address, size_t bytes);
void poisonSharedMemory();

/** Traps unless the running thread may make this access. */
void touch(const void* address, size_t bytes, Access access);

}  // namespace simulator
