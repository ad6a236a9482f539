#include "harness/sched/entry/interpose.h"

#include <limits.h>

/* glibc's layout. Under control nothing else touches `arrived`. */
typedef struct barrier_state {
    unsigned arrived;
    unsigned round;
    unsigned parties;
} barrier_state;

INTERPOSE int pthread_barrier_wait(pthread_barrier_t *barrier) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        return REAL(pthread_barrier_wait)(barrier);
    }
    take_step(self, STEP_BARRIER, barrier, CALLER);
    heap_check_use(barrier, "uses a barrier in");
    barrier_state *const state = (barrier_state *)barrier;
    detector_release(barrier);
    if (++state->arrived >= state->parties) {
        state->arrived = 0;
        wake_waiters(self, STEP_BARRIER, barrier, UINT_MAX);
        detector_acquire(barrier);
        return PTHREAD_BARRIER_SERIAL_THREAD;
    }
    blocker wait = {.until = NO_DEADLINE};
    block_on(self, &wait);
    detector_acquire(barrier);
    return 0;
}

INTERPOSE int pthread_barrier_destroy(pthread_barrier_t *barrier) {
    thread *const self = controlled_thread();
    if (self != NULL) {
        take_step(self, STEP_DESTROY, barrier, CALLER);
        const thread *const waiter = first_waiter(STEP_BARRIER, barrier);
        if (waiter != NULL) {
            stop_at_misuse(self, "destroys a barrier that thread %u is waiting at", waiter->id);
        }
    }
    return REAL(pthread_barrier_destroy)(barrier);
}
