#include "harness/sched/model/machine.h"
#include "harness/sched/entry/entry.h"
#include "harness/sched/model/cancel.h"

#include <stdlib.h>
#include <sys/random.h>
#include <sys/sysinfo.h>
#include <unistd.h>

static ssize_t draw_bytes(void *buffer, size_t size) {
    return controlled_thread() != NULL ? fill_with_entropy(buffer, size)
                                       : with_errno(KERNEL(getrandom, buffer, size, 0));
}

INTERPOSE ssize_t getrandom(void *buffer, size_t size, unsigned flags) {
    thread *const self = controlled_thread();
    if (self == NULL || buffer == NULL || KERNEL(getrandom, buffer, 0, flags) < 0) {
        return RAW(getrandom)(buffer, size, flags);
    }
    if (getrandom_is_cancellation_point()) {
        cancellation_point(self);
    }
    return fill_with_entropy(buffer, size);
}

INTERPOSE int getentropy(void *buffer, size_t size) {
    enum { MOST_BYTES = 256 };
    return size > MOST_BYTES ? fail_with(EIO) : draw_bytes(buffer, size) < 0 ? -1 : 0;
}

static uint32_t random_word(void) {
    uint32_t value = 0;
    getentropy(&value, sizeof value);
    return value;
}

/* std::random_device::_M_getval(), which would otherwise ask the processor. */
INTERPOSE_UNDECLARED(unsigned, _ZNSt13random_device9_M_getvalEv, void *device) {
    (void)device;
    return random_word();
}

INTERPOSE_UNDECLARED(uint32_t, arc4random, void) { return random_word(); }

INTERPOSE_UNDECLARED(uint32_t, arc4random_uniform, uint32_t bound) {
    return (uint32_t)((uint64_t)random_word() * bound >> 32);
}

INTERPOSE_UNDECLARED(void, arc4random_buf, void *buffer, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = draw_bytes((char *)buffer + done, size - done);
        done += count > 0 ? (size_t)count : 0;
    }
}

INTERPOSE int get_nprocs(void) { return machine_is_pretended() ? CORES : RAW(get_nprocs)(); }

INTERPOSE int get_nprocs_conf(void) {
    return machine_is_pretended() ? CORES : RAW(get_nprocs_conf)();
}

INTERPOSE long sysconf(int name) {
    const bool counts_cores = name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF;
    return machine_is_pretended() && counts_cores ? CORES : RAW(sysconf)(name);
}

INTERPOSE int sched_getaffinity(pid_t tid, size_t size, cpu_set_t *cores) {
    return machine_is_pretended() ? status_from(affinity_get(tid, size, cores))
                                  : RAW(sched_getaffinity)(tid, size, cores);
}

INTERPOSE int sched_setaffinity(pid_t tid, size_t size, const cpu_set_t *cores) {
    return machine_is_pretended() ? status_from(affinity_set(tid, size, cores))
                                  : RAW(sched_setaffinity)(tid, size, cores);
}

INTERPOSE int pthread_getaffinity_np(pthread_t handle, size_t size, cpu_set_t *cores) {
    return machine_is_pretended() ? thread_affinity_get(thread_with_handle(handle), size, cores)
                                  : RAW(pthread_getaffinity_np)(handle, size, cores);
}

INTERPOSE int pthread_setaffinity_np(pthread_t handle, size_t size, const cpu_set_t *cores) {
    return machine_is_pretended() ? thread_affinity_set(thread_with_handle(handle), size, cores)
                                  : RAW(pthread_setaffinity_np)(handle, size, cores);
}

/* A thread that the scheduler does not start would be held to real cores. */
INTERPOSE int pthread_attr_setaffinity_np(pthread_attr_t *attributes, size_t size,
                                          const cpu_set_t *cores) {
    return machine_is_pretended() && this_thread == NULL
               ? 0
               : RAW(pthread_attr_setaffinity_np)(attributes, size, cores);
}

INTERPOSE int sched_getcpu(void) {
    return machine_is_pretended() ? current_core() : RAW(sched_getcpu)();
}
