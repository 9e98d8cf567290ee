// The entry points of libcuda.so.1 that the back end calls, and the switches that tests reach through JNI.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <chrono>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "streams.h"

namespace simulator {

alignas(16) char arguments[MAX_ARGUMENTS][MAX_ARGUMENT_BYTES];
Counts* counts;

namespace {

constexpr unsigned MAX_SHARED_BYTES = 48 * 1024;
constexpr uint32_t FATBIN_MAGIC = 0xba55ed50;

struct Kernel {
    const char* name;
    const size_t* sizes;
    void (*run)();
    Counts counts;
};

struct Event {
    Stream* stream;
    uint64_t position;
    bool timed;
    std::chrono::steady_clock::time_point reached;
};

std::map<std::string, Kernel>& kernels() {
    static std::map<std::string, Kernel> all;
    return all;
}

std::recursive_mutex lock;
char reason[512];
int deviceCount = 1, capability = 89, multiprocessors = 1;
// The variable is for a process that finds this library by LD_LIBRARY_PATH, as it would a real driver.
int driverVersion = atoi(getenv("SIMULATED_CUDA_VERSION") ?: "13000");
// What a test has made wrong with the device. These are the values of trigs.cuda.Simulator.Defect.
enum class Defect {
    NONE,
    ONE_NEIGHBOUR_TOO_FEW,
    NO_SECOND_SORT_PASS,
    NO_FOCUS_IN_THE_LOSS,
    DOUBLED_RATES,
    NO_TIME_GRADIENT,
    ADAM_IGNORES_AN_OVERFLOW
} defect;
const Kernel* skipped;
// For timing the host: kernels, and copies that a real device makes by itself, then cost nothing.
bool stubbed;
// With this variable the device is an RTX 4090 that is stubbed from the first allocation of so many bytes on. A real
// command can then pass its check of the GPU, which is small, before it is timed.
const char* const stubFromBytes = getenv("SIMULATED_STUB_FROM_BYTES");
long waits;

bool initialised;
int retained;
uintptr_t context;  // a new handle for each life of the primary context
thread_local uintptr_t current;
Result fault;  // as on a device, a failed kernel spoils its context
std::set<Stream*> streams;
std::set<Event*> events;
std::map<const char*, size_t> pinned;

Result usable() {
    if (retained == 0 || current != context) {
        return refuse(INVALID_CONTEXT, "no context is current on this thread");
    }
    return fault;
}

Result drain(Stream* stream) { return fault = fault ? fault : stream->runUntil(stream->submitted()); }

Result drainAll() {
    waits++;
    for (Stream* stream : streams) {
        drain(stream);
    }
    return fault;
}

Result checkDevice(const void* device, size_t bytes) {
    return isAllocated(device, bytes) ? SUCCESS : refuse(INVALID_VALUE, "a range outside every allocation");
}

Result checkCopy(const void* device, const void* host, size_t bytes) {
    if (isDeviceAddress(host)) {
        return refuse(INVALID_VALUE, "a device pointer used as host memory");
    }
    return checkDevice(device, bytes);
}

Result copyNow(void* to, const void* from, const void* device, const void* host, size_t bytes) {
    if (Result result = checkCopy(device, host, bytes) ?: drainAll()) {
        return result;
    }
    memcpy(to, from, bytes);
    return SUCCESS;
}

Result copyLater(void* to, const void* from, const void* device, const char* host, size_t bytes, Stream* stream) {
    auto after = pinned.upper_bound(host);
    if (after == pinned.begin() || host + bytes > std::prev(after)->first + std::prev(after)->second) {
        return refuse(INVALID_VALUE, "an asynchronous copy of host memory that is not pinned");
    }
    if (stubbed && to == device) {
        return checkDevice(device, bytes);
    }
    return checkDevice(device, bytes) ?: enqueue(stream, [=] { return memcpy(to, from, bytes), SUCCESS; });
}

/** May change a launch's arguments, each of which is a string of bytes. */
void applyDefect(const std::string& kernel, std::vector<std::string>& values) {
    if (defect == Defect::ONE_NEIGHBOUR_TOO_FEW && (kernel == "neighbours_search" || kernel == "neighbours_link")) {
        values[kernel == "neighbours_search" ? 1 : 2][0]--;
    } else if (defect == Defect::NO_SECOND_SORT_PASS && (kernel == "radix_count" || kernel == "radix_scatter")) {
        char& shift = values[kernel == "radix_count" ? 2 : 3][0];
        shift = shift == 8 ? 0 : shift;
    } else if (defect == Defect::NO_FOCUS_IN_THE_LOSS && (kernel == "loss" || kernel == "loss_backward")) {
        values[3].assign(values[3].size(), 0);
    } else if (defect == Defect::DOUBLED_RATES && kernel == "adam") {
        float* rates = *reinterpret_cast<float**>(values[3].data());
        for (; isAllocated(rates, sizeof(float)); rates++) {
            *rates *= 2;
        }
    } else if (defect == Defect::NO_TIME_GRADIENT && kernel == "regularise") {
        // The last of the totals, which deform_backward has just summed.
        (*reinterpret_cast<double**>(values.back().data()))[23] = 0;
    } else if (defect == Defect::ADAM_IGNORES_AN_OVERFLOW && kernel == "adam") {
        unsigned* totals = *reinterpret_cast<unsigned**>(values[5].data());
        totals[3] = totals[0];  // binned = instances
    }
}

/** The kernel that a Java string names. JNI's table has GetStringUTFChars at 169. */
Kernel& kernelNamed(void*** environment, void* name) {
    auto text = reinterpret_cast<const char* (*)(void*, void*, void*)>((*environment)[169]);
    return kernels()[text(environment, name, nullptr)];
}

template <class T>
Result destroy(std::set<T*>& live, T* handle) {
    // The object itself is kept, so that its address never stands for a later one.
    return live.erase(handle) ? SUCCESS : refuse(INVALID_HANDLE, "no such stream or event");
}

}  // namespace

#define ENTER std::lock_guard<std::recursive_mutex> guard(lock)
#define IN_CONTEXT                     \
    ENTER;                             \
    if (Result failure = usable()) {    \
        return failure;                 \
    }

Result refuse(Result result, const char* format, ...) {
    va_list values;
    va_start(values, format);
    vsnprintf(reason, sizeof reason, format, values);
    va_end(values);
    return result;
}

void addKernel(const char* name, const size_t* sizes, void (*run)()) { kernels()[name] = {name, sizes, run}; }

Result enqueue(Stream* stream, std::function<Result()> work) {
    IN_CONTEXT;
    if (!streams.count(stream)) {
        return refuse(INVALID_HANDLE, "no such stream");
    }
    stream->pending.push_back(std::move(work));
    return SUCCESS;
}

extern "C" {

Result cuInit(unsigned) {
    initialised = deviceCount > 0;
    if (stubFromBytes) {
        memoryLimit = size_t{24} << 30;
        multiprocessors = 128;
    }
    return initialised ? SUCCESS : refuse(NO_DEVICE, "no CUDA-capable device is detected");
}

Result cuGetErrorString(Result, const char** text) { return *text = reason, SUCCESS; }

Result cuDriverGetVersion(int* version) { return *version = driverVersion, SUCCESS; }

Result cuDeviceGetCount(int* count) { return *count = deviceCount, initialised ? SUCCESS : NOT_INITIALIZED; }

Result cuDeviceGet(int* device, int ordinal) {
    *device = ordinal;
    return !initialised ? NOT_INITIALIZED : ordinal < deviceCount ? SUCCESS : INVALID_DEVICE;
}

Result cuDeviceGetName(char* name, int length, int) { return snprintf(name, length, "Simulated GPU"), SUCCESS; }

Result cuDeviceGetAttribute(int* value, int attribute, int) {
    // Multiprocessors, then the compute capability.
    const std::map<int, int> values = {{16, multiprocessors}, {75, capability / 10}, {76, capability % 10}};
    if (!values.count(attribute)) {
        return refuse(INVALID_VALUE, "no such attribute");
    }
    return *value = values.at(attribute), SUCCESS;
}

Result cuDevicePrimaryCtxRetain(uintptr_t* handle, int) {
    ENTER;
    context += retained++ == 0;
    return *handle = context, SUCCESS;
}

Result cuDevicePrimaryCtxRelease_v2(int) {
    ENTER;
    if (retained == 0) {
        return refuse(INVALID_CONTEXT, "the context is not retained");
    }
    if (--retained == 0) {
        releaseAll();
        streams.clear();
        events.clear();
        fault = SUCCESS;
    }
    return SUCCESS;
}

Result cuCtxSetCurrent(uintptr_t handle) { return current = handle, SUCCESS; }

Result cuModuleLoadData(std::string** module, const char* image) {
    IN_CONTEXT;
    bool fatbin = memcmp(image, &FATBIN_MAGIC, sizeof FATBIN_MAGIC) == 0;
    int major = 9, minor = 0, target = 75;  // a fatbin is taken to be from nvcc 13.0, whose PTX is version 9.0
    if (!fatbin) {
        const char* header = strstr(image, "\n.version");
        if (!header || sscanf(header, " .version %d.%d .target sm_%d", &major, &minor, &target) != 3) {
            return refuse(INVALID_IMAGE, "device kernel image is invalid");
        }
    }
    // PTX 8.0 came with CUDA 12.0, and PTX 9.0 with CUDA 13.0.
    if (1000 * (major + 4) + 10 * minor > driverVersion || target > capability) {
        return refuse(UNSUPPORTED_PTX_VERSION, "the provided PTX was compiled with an unsupported toolchain");
    }
    return *module = new std::string(fatbin ? "" : image), SUCCESS;
}

Result cuModuleUnload(std::string* ptx) {
    IN_CONTEXT;
    return delete ptx, SUCCESS;
}

Result cuModuleGetFunction(const Kernel** kernel, const std::string* ptx, const char* name) {
    IN_CONTEXT;
    bool inModule = ptx->empty() || ptx->find(".entry " + std::string(name) + "(") != std::string::npos;
    bool found = stubbed || (inModule && kernels().count(name));
    return found ? (*kernel = &kernels()[name], SUCCESS) : refuse(NOT_FOUND, "no kernel %s", name);
}

Result cuMemGetInfo_v2(size_t* free, size_t* total) {
    IN_CONTEXT;
    *free = memoryLimit - memoryInUse;
    *total = memoryLimit;
    return SUCCESS;
}

Result cuMemAlloc_v2(void** address, size_t bytes) {
    IN_CONTEXT;
    if (bytes == 0) {
        return refuse(INVALID_VALUE, "an allocation of no bytes");
    }
    stubbed = stubbed || (stubFromBytes && bytes >= strtoull(stubFromBytes, nullptr, 10));
    *address = allocate(bytes, !stubbed);
    return *address ? SUCCESS : refuse(OUT_OF_MEMORY, "out of memory");
}

Result cuMemFree_v2(void* address) {
    IN_CONTEXT;
    return drainAll() ?: release(address) ? SUCCESS : refuse(INVALID_VALUE, "not an allocation");
}

Result cuMemAllocHost_v2(char** address, size_t bytes) {
    IN_CONTEXT;
    *address = static_cast<char*>(memset(malloc(bytes), POISON, bytes));
    pinned[*address] = bytes;
    return SUCCESS;
}

Result cuMemFreeHost(char* address) {
    IN_CONTEXT;
    return drainAll() ?: pinned.erase(address) ? (free(address), SUCCESS) : refuse(INVALID_VALUE, "not pinned");
}

Result cuMemcpyHtoD_v2(void* device, const void* host, size_t bytes) {
    IN_CONTEXT;
    return copyNow(device, host, device, host, bytes);
}

Result cuMemcpyDtoH_v2(void* host, const void* device, size_t bytes) {
    IN_CONTEXT;
    return copyNow(host, device, device, host, bytes);
}

Result cuMemcpyHtoDAsync_v2(void* device, const char* host, size_t bytes, Stream* stream) {
    IN_CONTEXT;
    return copyLater(device, host, device, host, bytes, stream);
}

Result cuMemcpyDtoHAsync_v2(char* host, const void* device, size_t bytes, Stream* stream) {
    IN_CONTEXT;
    return copyLater(host, device, device, host, bytes, stream);
}

Result cuMemsetD8Async(void* device, unsigned char value, size_t bytes, Stream* stream) {
    IN_CONTEXT;
    if (stubbed && bytes > 1024) {  // totals are still cleared, since the host reads them
        return checkDevice(device, bytes);
    }
    return checkDevice(device, bytes) ?: enqueue(stream, [=] { return memset(device, value, bytes), SUCCESS; });
}

Result cuStreamCreate(Stream** stream, unsigned) {
    IN_CONTEXT;
    return streams.insert(*stream = new Stream), SUCCESS;
}

Result cuStreamDestroy_v2(Stream* stream) {
    IN_CONTEXT;
    return destroy(streams, stream) ?: drain(stream);
}

Result cuStreamSynchronize(Stream* stream) {
    IN_CONTEXT;
    waits++;
    return streams.count(stream) ? drain(stream) : refuse(INVALID_HANDLE, "no such stream");
}

Result cuEventCreate(Event** event, unsigned flags) {
    IN_CONTEXT;
    constexpr unsigned DISABLE_TIMING = 2;
    return events.insert(*event = new Event{nullptr, 0, !(flags & DISABLE_TIMING)}), SUCCESS;
}

Result cuEventDestroy_v2(Event* event) {
    IN_CONTEXT;
    return destroy(events, event);
}

Result cuEventRecord(Event* event, Stream* stream) {
    IN_CONTEXT;
    if (!events.count(event) || !streams.count(stream)) {
        return refuse(INVALID_HANDLE, "no such stream or event");
    }
    event->stream = stream;
    event->position = stream->submitted() + 1;
    return enqueue(stream, [=] { return event->reached = std::chrono::steady_clock::now(), SUCCESS; });
}

Result cuEventSynchronize(Event* event) {
    IN_CONTEXT;
    if (!events.count(event) || !event->stream) {
        return refuse(INVALID_HANDLE, "an event that was never recorded");
    }
    return fault = event->stream->runUntil(event->position);
}

Result cuEventElapsedTime(float* milliseconds, Event* start, Event* end) {
    IN_CONTEXT;
    for (Event* event : {start, end}) {
        if (!events.count(event) || !event->stream || !event->timed) {
            return refuse(INVALID_HANDLE, "an event that holds no time");
        }
        if (event->stream->finished < event->position) {
            return refuse(NOT_READY, "an event that has not been reached");
        }
    }
    return *milliseconds = std::chrono::duration<float, std::milli>(end->reached - start->reached).count(), SUCCESS;
}

Result cuStreamWaitEvent(Stream* stream, Event* event, unsigned) {
    IN_CONTEXT;
    return enqueue(stream, [mark = *event] { return mark.stream ? mark.stream->runUntil(mark.position) : SUCCESS; });
}

Result cuLaunchKernel(Kernel* kernel, unsigned gridX, unsigned gridY, unsigned gridZ, unsigned blockX,
                      unsigned blockY, unsigned blockZ, unsigned sharedBytes, Stream* stream, char** values, void**) {
    IN_CONTEXT;
    uint64_t threads = uint64_t{blockX} * blockY * blockZ;
    if (threads == 0 || threads > MAX_THREADS || blockZ > 64) {
        return refuse(INVALID_VALUE, "%s: a block size past the hardware's limits", kernel->name);
    }
    if (gridX == 0 || gridY == 0 || gridZ == 0 || gridX > INT32_MAX || gridY > 65535 || gridZ > 65535) {
        return refuse(INVALID_VALUE, "%s: a grid size past the hardware's limits", kernel->name);
    }
    if (sharedBytes > MAX_SHARED_BYTES) {
        return refuse(INVALID_VALUE, "%s: shared memory past the hardware's limits", kernel->name);
    }
    if (stubbed && kernel == &kernels()["bin_count"]) {
        // The trainer stops if nothing is drawn, so this sets Totals.drawn.
        return enqueue(stream, [totals = *reinterpret_cast<unsigned**>(values[3])] { return totals[4] = 1, SUCCESS; });
    }
    if (stubbed) {
        return SUCCESS;
    }
    std::vector<std::string> copies;
    for (size_t i = 0; kernel->sizes[i] != 0; i++) {
        copies.emplace_back(values[i], kernel->sizes[i]);
    }
    return kernel == skipped ? SUCCESS : enqueue(stream, [=]() mutable {
        applyDefect(kernel->name, copies);
        counts = &kernel->counts;
        counts->launches++;
        for (size_t i = 0; i < copies.size(); i++) {
            copies[i].copy(arguments[i], MAX_ARGUMENT_BYTES);
        }
        return runGrid(kernel->name, kernel->run, {gridX, gridY, gridZ}, {blockX, blockY, blockZ});
    });
}

// The native methods of trigs.cuda.Simulator. Each first takes JNI's environment and class.
#define NATIVE(name, ...) Java_trigs_cuda_Simulator_##name(void*** environment, void*, ##__VA_ARGS__)

void NATIVE(setOrder, int chosen) { order = Order(chosen); }
void NATIVE(setMemory, long bytes) { memoryLimit = bytes; }
void NATIVE(setDriver, int devices, int version, int deviceCapability) {
    deviceCount = devices;
    driverVersion = version;
    capability = deviceCapability;
}
void NATIVE(setMultiprocessors, int count) { multiprocessors = count; }
void NATIVE(setDefect, int chosen) { defect = Defect(chosen); }
void NATIVE(skip, void* kernel) { skipped = kernel ? &kernelNamed(environment, kernel) : nullptr; }
long NATIVE(count, void* kernel, int which) { return (&kernelNamed(environment, kernel).counts.launches)[which]; }
void NATIVE(setStubbed, bool chosen) { stubbed = chosen; }
long NATIVE(waits) { return waits; }
long NATIVE(memoryInUse) { return memoryInUse; }

}  // extern "C"

}  // namespace simulator
