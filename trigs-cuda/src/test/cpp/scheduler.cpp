// Runs a grid: one block at a time, each of its threads a fiber. A warp runs as far as it can before the next one
// starts, and a lane as far as it can before the next lane, so nothing is in step unless the kernel asks for it.
#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

#include "simulator.h"

// Saves the registers that the System V ABI preserves and changes stacks. swapcontext would make a system call.
extern "C" __attribute__((visibility("hidden"))) void switchStack(void** saved, void* next);
asm(R"(
    .text
    .type switchStack, @function
switchStack:
    .irp register, rbp, rbx, r12, r13, r14, r15
    push %\register
    .endr
    mov %rsp, (%rdi)
    mov %rsi, %rsp
    .irp register, r15, r14, r13, r12, rbx, rbp, rcx
    pop %\register
    .endr
    jmp *%rcx
)");

namespace simulator {

Order order = Order::VARIED;
Dim3 threadIdx, blockIdx, blockDim, gridDim;
AccessTime now;
uint32_t launchPhase, blockPhase;

namespace {

enum class State { READY, AT_WARP, AT_BLOCK, DONE };

struct Fiber {
    void* stack;
    State state;
    Dim3 index;
    uint16_t warpPhase;
    // The call that the thread waits at, with its arguments and its result.
    int line;
    Collective collective;
    unsigned mask;
    int source;
    uint64_t value, result;
};

Fiber fibers[MAX_THREADS];
void* schedulerStack;
const char* kernelName;
void (*kernelBody)();
Result outcome;
std::mt19937 shuffler;

void pause(State state) {
    Fiber& fiber = fibers[now.thread];
    fiber.state = state;
    switchStack(&fiber.stack, schedulerStack);
}

void begin() {
    kernelBody();
    pause(State::DONE);
}

void fail(Result result, unsigned thread, const char* reason) {
    outcome = refuse(result, "%s, block (%u, %u, %u), thread %u: %s", kernelName, blockIdx.x, blockIdx.y, blockIdx.z,
                     thread, reason);
}

std::vector<unsigned> runOrder(unsigned count, Order chosen) {
    std::vector<unsigned> sequence(count);
    std::iota(sequence.begin(), sequence.end(), 0);
    if (chosen == Order::BACKWARD) {
        std::reverse(sequence.begin(), sequence.end());
    } else if (chosen == Order::SHUFFLED) {
        std::shuffle(sequence.begin(), sequence.end(), shuffler);
    }
    return sequence;
}

Dim3 indexIn(Dim3 size, unsigned flat) { return {flat % size.x, flat / size.x % size.y, flat / size.x / size.y}; }

/** The lanes that wait at the same call as `one`, with the same mask. */
unsigned lanesAtSameCall(const Fiber* warp, const Fiber& one) {
    unsigned lanes = 0;
    for (int lane = 0; lane < 32; lane++) {
        const Fiber& other = warp[lane];
        bool same = other.line == one.line && other.collective == one.collective && other.mask == one.mask;
        lanes |= unsigned(other.state == State::AT_WARP && same) << lane;
    }
    return lanes;
}

unsigned lanesHolding(const Fiber* warp, unsigned mask, uint64_t value) {
    unsigned lanes = 0;
    for (int lane = 0; lane < 32; lane++) {
        lanes |= unsigned(warp[lane].value == value) << lane;
    }
    return lanes & mask;
}

void finishCollective(Fiber* warp, unsigned mask, Collective collective) {
    counts->collectives++;
    unsigned votes = collective == Collective::BALLOT ? lanesHolding(warp, mask, 1) : 0;
    for (unsigned left = mask; left != 0; left &= left - 1) {
        Fiber& fiber = warp[__builtin_ctz(left)];
        fiber.state = State::READY;
        switch (collective) {
            case Collective::SYNC:  // The only one that orders memory.
                fiber.warpPhase++;
                break;
            case Collective::BALLOT:
                fiber.result = votes;
                break;
            case Collective::MATCH:
                fiber.result = lanesHolding(warp, mask, fiber.value);
                break;
            case Collective::SHUFFLE:
                if (!(mask >> fiber.source & 1)) {
                    fail(LAUNCH_FAILED, &fiber - fibers, "a shuffle from a lane outside its mask");
                }
                fiber.result = warp[fiber.source].value;
        }
    }
}

/** Runs a warp until each lane has returned or waits for the whole block. */
void runWarp(Fiber* warp, const std::vector<unsigned>& lanes) {
    for (bool moved = true; moved;) {
        for (unsigned lane : lanes) {
            if (warp[lane].state == State::READY && outcome == SUCCESS) {
                now.thread = warp + lane - fibers;
                now.warpPhase = warp[lane].warpPhase;
                threadIdx = warp[lane].index;
                switchStack(&schedulerStack, warp[lane].stack);
            }
        }
        moved = false;
        const Fiber* stuck = nullptr;
        for (Fiber* fiber = warp; fiber < warp + 32 && outcome == SUCCESS; fiber++) {
            if (fiber->state != State::AT_WARP) {
                continue;
            }
            if (lanesAtSameCall(warp, *fiber) == fiber->mask) {
                finishCollective(warp, fiber->mask, fiber->collective);
                moved = true;
            } else {
                stuck = fiber;
            }
        }
        if (stuck && !moved && outcome == SUCCESS) {
            fail(LAUNCH_FAILED, stuck - fibers, "a warp mask that is not the lanes that arrive");
        }
    }
}

/** False when the block has ended. */
bool passBarrier(unsigned threads) {
    uint64_t votes = 0;
    for (unsigned i = 0; i < threads; i++) {
        bool waiting = fibers[i].state == State::AT_BLOCK;
        if (fibers[i].state != fibers[0].state || (waiting && fibers[i].line != fibers[0].line)) {
            fail(LAUNCH_FAILED, i, "a barrier that not all threads reach");
            return false;
        }
        votes += fibers[i].value;
    }
    if (fibers[0].state == State::DONE) {
        return false;
    }
    for (unsigned i = 0; i < threads; i++) {
        fibers[i].state = State::READY;
        fibers[i].result = votes;
    }
    now.phase++;
    return true;
}

void runBlock(Order chosen) {
    unsigned threads = blockDim.x * blockDim.y * blockDim.z;
    std::vector<unsigned> warps = runOrder((threads + 31) / 32, chosen), lanes = runOrder(32, chosen);
    for (unsigned i = 0; i < 32 * warps.size(); i++) {
        // Six registers for switchStack to pop, the address that it jumps to, and a slot that aligns the stack.
        void** frame = reinterpret_cast<void**>(stacks[i] + STACK_BYTES) - 8;
        frame[6] = reinterpret_cast<void*>(begin);
        fibers[i] = {frame, i < threads ? State::READY : State::DONE, indexIn(blockDim, i)};
    }
    poisonSharedMemory();
    blockPhase = ++now.phase;
    do {
        for (unsigned warp : warps) {
            runWarp(fibers + 32 * warp, lanes);
        }
    } while (outcome == SUCCESS && passBarrier(threads));
}

}  // namespace

Result runGrid(const char* name, void (*kernel)(), Dim3 grid, Dim3 block) {
    Order chosen = order == Order::VARIED ? Order(shuffler() % 3) : order;
    kernelName = name;
    kernelBody = kernel;
    gridDim = grid;
    blockDim = block;
    outcome = SUCCESS;
    launchPhase = ++now.phase;
    for (unsigned flat : runOrder(grid.x * grid.y * grid.z, chosen)) {
        if (outcome == SUCCESS) {
            blockIdx = indexIn(grid, flat);
            runBlock(chosen);
        }
    }
    return outcome;
}

int syncBlock(bool vote, int line) {
    Fiber& fiber = fibers[now.thread];
    fiber.value = vote;
    fiber.line = line;
    pause(State::AT_BLOCK);
    return fiber.result;
}

uint64_t syncWarp(Collective collective, unsigned mask, uint64_t value, int source, int line) {
    Fiber& fiber = fibers[now.thread];
    fiber.collective = collective;
    fiber.mask = mask;
    fiber.value = value;
    fiber.source = source;
    fiber.line = line;
    pause(State::AT_WARP);
    return fiber.result;
}

void trap(Result result, const char* reason) {
    fail(result, now.thread, reason);
    pause(State::DONE);
    __builtin_unreachable();
}

}  // namespace simulator
