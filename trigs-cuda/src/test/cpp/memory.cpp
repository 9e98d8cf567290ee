// Device memory, and the checks on each access that a kernel makes. The kernels are compiled with g++'s sanitiser
// instrumentation but linked with the hooks below in place of its run-time libraries.
#include <string.h>
#include <sys/mman.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <vector>

#include "simulator.h"

// From the linker: the bounds of this library, and of all __shared__ variables.
extern "C" __attribute__((visibility("hidden"))) char __ehdr_start[], _end[];
extern "C" __attribute__((visibility("hidden"))) char __start_block_shared[], __stop_block_shared[];

namespace simulator {

size_t memoryLimit = size_t{1} << 30, memoryInUse;
alignas(16) char stacks[MAX_THREADS][STACK_BYTES];

namespace {

constexpr size_t ARENA_BYTES = size_t{1} << 36;
constexpr size_t PAGE_BYTES = 1 << 16;

/** The latest access of each kind to one 32-bit word. */
struct History {
    AccessTime of[3];
};

/** The latest launch to read, and to write, 32 bytes of device memory. */
struct Sector {
    uint32_t read, written;
};

struct Page {
    const char* end;  // of the allocation that holds the page; null if there is none
    History* history;
    Sector* sectors;
};

// Addresses are never used twice and a free page follows each allocation, so stale and stray pointers both miss.
char* const arena = static_cast<char*>(mmap(nullptr, ARENA_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
size_t nextPage = 1;
Page pages[ARENA_BYTES / PAGE_BYTES];
std::map<void*, size_t> allocations;
std::vector<History> sharedHistory((__stop_block_shared - __start_block_shared) / 4 + 1);

// Threads may write different bytes of one word, so this launch's writes of single bytes to the device are kept apart.
std::unordered_map<const char*, History> byteHistory;
uint32_t byteHistoryLaunch;

size_t pagesFor(size_t bytes) { return (bytes + PAGE_BYTES - 1) / PAGE_BYTES; }

bool within(const void* address, const void* start, size_t bytes) {
    return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(start) < bytes;
}

/** `since` is the phase at which the memory's contents were last settled for everyone. */
inline bool races(AccessTime earlier, uint32_t since) {
    if (earlier.phase != now.phase) {
        return earlier.phase >= since && earlier.phase < blockPhase;
    }
    bool sameWarp = earlier.thread / 32 == now.thread / 32;
    return earlier.thread != now.thread && !(sameWarp && earlier.warpPhase != now.warpPhase);
}

inline void record(History& word, Access access, uint32_t since) {
    for (Access earlier : {Access::READ, Access::WRITE, Access::ATOMIC}) {
        if ((earlier != access || access == Access::WRITE) && races(word.of[int(earlier)], since)) {
            trap(LAUNCH_FAILED, "a data race: another thread used this word with no barrier between");
        }
    }
    word.of[int(access)] = now;
}

/** Returns false for a read of a byte that this launch has not written, which counts as a read of its word. */
bool recordByte(const char* address, Access access) {
    if (byteHistoryLaunch != launchPhase) {
        byteHistory = {};
        byteHistoryLaunch = launchPhase;
    }
    if (access == Access::READ && (byteHistory.empty() || !byteHistory.count(address))) {
        return false;
    }
    record(byteHistory[address], access, launchPhase);
    return true;
}

inline void count(size_t offset, size_t bytes, Access access) {
    bool reads = access == Access::READ;
    (reads ? counts->loads : access == Access::WRITE ? counts->stores : counts->atomics) += (bytes + 15) / 16;
    for (size_t at = offset / 32 * 32; at < offset + bytes; at += 32) {
        Sector& sector = pages[at / PAGE_BYTES].sectors[at % PAGE_BYTES / 32];
        uint32_t& latest = reads ? sector.read : sector.written;
        (reads ? counts->bytesRead : counts->bytesWritten) += latest == launchPhase ? 0 : 32;
        latest = launchPhase;
    }
}

inline __attribute__((always_inline)) void check(const void* pointer, size_t bytes, Access access) {
    const char* address = static_cast<const char*>(pointer);
    if (within(address, stacks, sizeof stacks)) {
        return;
    }
    if (within(address, __start_block_shared, __stop_block_shared - __start_block_shared)) {
        for (size_t at = address - __start_block_shared, end = at + bytes; at < end; at += 4) {
            record(sharedHistory[at / 4], access, blockPhase);
        }
    } else if (isDeviceAddress(address)) {
        if (!isAllocated(address, bytes)) {
            trap(ILLEGAL_ADDRESS, "an access outside every allocation");
        }
        count(address - arena, bytes, access);
        if (bytes == 1 && recordByte(address, access)) {
            return;
        }
        for (size_t at = address - arena, end = at + bytes; at < end; at += 4) {
            record(pages[at / PAGE_BYTES].history[at % PAGE_BYTES / 4], access, launchPhase);
        }
    } else if (access != Access::READ || !within(address, __ehdr_start, _end - __ehdr_start)) {
        // What is left to read in this library is constants, arguments and the thread's indices.
        trap(ILLEGAL_ADDRESS, "an access to host memory");
    }
}

}  // namespace

void* allocate(size_t bytes, bool poisoned) {
    size_t count = pagesFor(bytes);
    if (memoryInUse + bytes > memoryLimit || nextPage + count >= ARENA_BYTES / PAGE_BYTES) {
        return nullptr;
    }
    char* address = arena + nextPage * PAGE_BYTES;
    mprotect(address, count * PAGE_BYTES, PROT_READ | PROT_WRITE);
    memset(address, POISON, poisoned ? bytes : 0);
    History* history = static_cast<History*>(calloc(bytes / 4 + 1, sizeof(History)));
    Sector* sectors = static_cast<Sector*>(calloc(bytes / 32 + 1, sizeof(Sector)));
    for (size_t i = 0; i < count; i++) {
        pages[nextPage + i] = {address + bytes, history + i * PAGE_BYTES / 4, sectors + i * PAGE_BYTES / 32};
    }
    nextPage += count + 1;
    memoryInUse += allocations[address] = bytes;
    return address;
}

bool release(void* address) {
    auto found = allocations.find(address);
    if (found == allocations.end()) {
        return false;
    }
    size_t count = pagesFor(found->second);
    Page* first = pages + (static_cast<char*>(address) - arena) / PAGE_BYTES;
    free(first->history);
    free(first->sectors);
    std::fill_n(first, count, Page{});
    mmap(address, count * PAGE_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    memoryInUse -= found->second;
    allocations.erase(found);
    return true;
}

void releaseAll() {
    while (!allocations.empty()) {
        release(allocations.begin()->first);
    }
}

bool isDeviceAddress(const void* address) { return within(address, arena, ARENA_BYTES); }

bool isAllocated(const void* pointer, size_t bytes) {
    const char* address = static_cast<const char*>(pointer);
    return isDeviceAddress(address) && address + bytes <= pages[(address - arena) / PAGE_BYTES].end;
}

void poisonSharedMemory() { memset(__start_block_shared, POISON, __stop_block_shared - __start_block_shared); }

void touch(const void* address, size_t bytes, Access access) { check(address, bytes, access); }

extern "C" {

#define HOOKS(bytes)                                                                   \
    void __tsan_read##bytes(void* address) { check(address, bytes, Access::READ); }   \
    void __tsan_write##bytes(void* address) { check(address, bytes, Access::WRITE); }
HOOKS(1)
HOOKS(2)
HOOKS(4)
HOOKS(8)
HOOKS(16)

void __tsan_read_range(void* address, size_t bytes) { check(address, bytes, Access::READ); }
void __tsan_write_range(void* address, size_t bytes) { check(address, bytes, Access::WRITE); }
void __tsan_init() {}
void __ubsan_handle_out_of_bounds(void*, void*) { trap(ILLEGAL_ADDRESS, "an index outside its array"); }
void __ubsan_handle_type_mismatch_v1(void*, void*) { trap(MISALIGNED_ADDRESS, "a misaligned access"); }

}  // extern "C"

}  // namespace simulator
