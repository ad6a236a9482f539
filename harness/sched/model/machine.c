#include "harness/sched/model/machine.h"

#include "base/random.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/tree_wide.h"

#include <stdlib.h>

typedef uint8_t core_set;

#define EVERY_CORE ((core_set)((1U << CORES) - 1))

TREE_WIDE static rng entropy;
static bool pretends;
static bool target_asked_for_batch;
static core_set affinities[MAX_THREADS];

void sched_pretend_machine(void) { pretends = true; }

bool machine_is_pretended(void) { return pretends; }

void machine_begin(void) {
    entropy = (rng){0};
    srand(1);
}

ssize_t fill_with_entropy(void *buffer, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((unsigned char *)buffer)[i] = (unsigned char)rng_next(&entropy);
    }
    return (ssize_t)size;
}

static core_set affinity_of(const thread *subject) {
    return subject != NULL ? affinities[subject->slot] : EVERY_CORE;
}

void machine_add_thread(const thread *added, const thread *parent) {
    affinities[added->slot] = affinity_of(parent);
}

int thread_affinity_get(const thread *subject, size_t size, cpu_set_t *cores) {
    if (size == 0 || size % sizeof(long) != 0) {
        return EINVAL;
    }
    CPU_ZERO_S(size, cores);
    *(core_set *)cores = affinity_of(subject);
    return 0;
}

int thread_affinity_set(const thread *subject, size_t size, const cpu_set_t *cores) {
    const core_set wanted = size > 0 ? *(const core_set *)cores : 0;
    if (subject != NULL && wanted != 0) {
        affinities[subject->slot] = wanted;
    }
    return wanted != 0 ? 0 : EINVAL;
}

static bool is_gone(pid_t tid) { return tid != 0 && KERNEL(sched_getscheduler, tid) < 0; }

static const thread *thread_named(pid_t tid) {
    return tid == 0 ? this_thread : thread_with_tid(tid);
}

int affinity_get(pid_t tid, size_t size, cpu_set_t *cores) {
    return is_gone(tid) ? ESRCH : thread_affinity_get(thread_named(tid), size, cores);
}

int affinity_set(pid_t tid, size_t size, const cpu_set_t *cores) {
    return is_gone(tid) ? ESRCH : thread_affinity_set(thread_named(tid), size, cores);
}

int current_core(void) {
    unsigned core = sched_thread_id() % CORES;
    while ((affinity_of(this_thread) >> core & 1) == 0) {
        core = (core + 1) % CORES;
    }
    return (int)core;
}

int policy_shown(int real_policy) {
    return real_policy == SCHED_BATCH && !target_asked_for_batch ? SCHED_OTHER : real_policy;
}

void policy_note_change(int policy) {
    target_asked_for_batch |= policy == SCHED_BATCH;
    if (policy == SCHED_FIFO || policy == SCHED_RR) {
        cast_doubt("it set real-time priorities, which the scheduler does not obey");
    }
}

/* A hand-off within one core is several times faster, more so if the woken do not barge. */
void sched_keep_to_core(int core) {
    if (core >= 0) {
        cpu_set_t only;
        CPU_ZERO(&only);
        CPU_SET((size_t)core, &only);
        KERNEL(sched_setaffinity, 0, sizeof only, &only);
    }
    KERNEL(sched_setscheduler, 0, SCHED_BATCH, &(struct sched_param){0});
}
