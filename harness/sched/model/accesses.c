#include "harness/sched/model/accesses.h"

#include "harness/sched/model/frames.h"
#include "harness/sched/turns/turn.h"
#include "harness/sched/watch/heap.h"

static unsigned fenced_in_run[MAX_THREADS]; /* one more than the run of the last release fence */

void accesses_add_thread(const thread *added) { fenced_in_run[added->slot] = 0; }

static bool releases(int order) { return order >= __ATOMIC_RELEASE; }

void note_fence(int order) {
    if (this_thread != NULL && releases(order)) {
        fenced_in_run[this_thread->slot] = sched.run + 1;
    }
}

/* A thread of the target may carry what it wrote before its fence into a later run. */
static bool has_passed_fence(const thread *self) {
    return self == NULL || fenced_in_run[self->slot] > (self->of_target ? 0 : sched.run);
}

int order_for_detector(step_kind kind, int order) {
    if (!sched_sight()->uses_fences) {
        return order;
    }
    const bool is_release =
        kind == STEP_ATOMIC_WRITE && (releases(order) || has_passed_fence(this_thread));
    return is_release ? __ATOMIC_SEQ_CST : __ATOMIC_ACQUIRE;
}

void before_access(step_kind kind, const volatile void *address, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, kind, (const void *)address, site);
        const char *const use =
            kind == STEP_READ || kind == STEP_ATOMIC_READ ? "reads from" : "writes to";
        heap_check_use((const void *)address, use);
        CHECK_FRAME((const void *)address, use);
    }
}
