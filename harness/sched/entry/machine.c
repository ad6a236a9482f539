/* Under control a target sees the same machine everywhere, so that a replay travels. */
#include "harness/sched/entry/interpose.h"

#include "base/random.h"

#include <sched.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/sysinfo.h>
#include <unistd.h>

enum { CORES = 8 };

static rng entropy;
static bool pretends;

void sched_pretend_machine(void) { pretends = true; }

void entropy_begin(void) {
    entropy = (rng){0};
    srand(1);
}

ssize_t fill_with_entropy(void *buffer, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((unsigned char *)buffer)[i] = (unsigned char)rng_next(&entropy);
    }
    return (ssize_t)size;
}

INTERPOSE ssize_t getrandom(void *buffer, size_t size, unsigned flags) {
    return controlled_thread() != NULL ? fill_with_entropy(buffer, size)
                                       : RAW(getrandom)(buffer, size, flags);
}

INTERPOSE int getentropy(void *buffer, size_t size) {
    return getrandom(buffer, size, 0) < 0 ? -1 : 0;
}

/* std::random_device::_M_getval(), which would otherwise ask the processor. */
unsigned _ZNSt13random_device9_M_getvalEv(void *device);
INTERPOSE unsigned _ZNSt13random_device9_M_getvalEv(void *device) {
    (void)device;
    unsigned value = 0;
    getentropy(&value, sizeof value);
    return value;
}

INTERPOSE int get_nprocs(void) { return pretends ? CORES : RAW(get_nprocs)(); }

INTERPOSE int get_nprocs_conf(void) { return pretends ? CORES : RAW(get_nprocs_conf)(); }

INTERPOSE long sysconf(int name) {
    const bool counts_cores = name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF;
    return pretends && counts_cores ? CORES : RAW(sysconf)(name);
}

static int put_all_cores(size_t size, cpu_set_t *cores) {
    CPU_ZERO_S(size, cores);
    for (size_t core = 0; core < CORES; core++) {
        CPU_SET_S(core, size, cores);
    }
    return 0;
}

INTERPOSE int sched_getaffinity(pid_t process, size_t size, cpu_set_t *cores) {
    return pretends ? put_all_cores(size, cores) : RAW(sched_getaffinity)(process, size, cores);
}

INTERPOSE int pthread_getaffinity_np(pthread_t handle, size_t size, cpu_set_t *cores) {
    return pretends ? put_all_cores(size, cores) : RAW(pthread_getaffinity_np)(handle, size, cores);
}

INTERPOSE int sched_setaffinity(pid_t process, size_t size, const cpu_set_t *cores) {
    return pretends ? 0 : RAW(sched_setaffinity)(process, size, cores);
}

INTERPOSE int pthread_setaffinity_np(pthread_t handle, size_t size, const cpu_set_t *cores) {
    return pretends ? 0 : RAW(pthread_setaffinity_np)(handle, size, cores);
}

INTERPOSE int pthread_attr_setaffinity_np(pthread_attr_t *attributes, size_t size,
                                          const cpu_set_t *cores) {
    return pretends ? 0 : RAW(pthread_attr_setaffinity_np)(attributes, size, cores);
}

INTERPOSE int sched_getcpu(void) {
    return pretends ? (int)(sched_thread_id() % CORES) : RAW(sched_getcpu)();
}

/* A hand-off within one core is several times faster, more so if the woken thread does not barge.
 */
void sched_keep_to_core(int core) {
    if (core >= 0) {
        cpu_set_t only;
        CPU_ZERO(&only);
        CPU_SET((size_t)core, &only);
        RAW(sched_setaffinity)(0, sizeof only, &only);
    }
    sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
}
