#include "harness/sched/model/locks/barrier.h"

#include "harness/sched/search/decisions.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/misuse.h"

#include <limits.h>

/* glibc's layout. Under control nothing else touches the first two. */
typedef struct barrier_state {
    unsigned arrived;
    unsigned round;
    unsigned parties;
    int is_shared;
} barrier_state;

typedef struct arrival {
    const barrier_state *barrier;
    unsigned round;
} arrival;

static bool opened_during_handler(blocker *wait) {
    const arrival *const arrived = wait->state;
    return wait->handler_ran && arrived->barrier->round != arrived->round;
}

int barrier_wait(pthread_barrier_t *barrier, const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        return REAL(pthread_barrier_wait)(barrier);
    }
    take_step(self, STEP_BARRIER, barrier, site);
    heap_check_use(barrier, "uses a barrier in");
    barrier_state *const state = (barrier_state *)barrier;
    if (state->is_shared != 0 && sched.traps_calls) {
        return REAL(pthread_barrier_wait)(barrier);
    }
    detector_release(barrier);
    if (++state->arrived >= state->parties) {
        state->arrived = 0;
        state->round += state->parties;
        wake_waiters(self, STEP_BARRIER, barrier, UINT_MAX);
        detector_acquire(barrier);
        return PTHREAD_BARRIER_SERIAL_THREAD;
    }
    blocker wait = {.is_ready = opened_during_handler,
                    .state = &(arrival){state, state->round},
                    .until = NO_DEADLINE,
                    .on_kernel = state->is_shared != 0};
    block_on(self, &wait);
    detector_acquire(barrier);
    return 0;
}

int barrier_destroy(pthread_barrier_t *barrier, const void *site) {
    thread *const self = controlled_thread();
    if (self != NULL) {
        take_step(self, STEP_DESTROY, barrier, site);
        const thread *const waiter = first_waiter(STEP_BARRIER, barrier);
        if (waiter != NULL) {
            stop_at_misuse(self, "destroys a barrier that thread %u is waiting at", waiter->id);
        }
    }
    if (self != NULL && ((barrier_state *)barrier)->is_shared == 0) {
        ((barrier_state *)barrier)->round = 0; /* or libc would wait for those rounds to leave */
    }
    return REAL(pthread_barrier_destroy)(barrier);
}
