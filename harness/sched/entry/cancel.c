/* pthread_cancel. Under control a request stays with the scheduler until its thread acts on it. */
#include "harness/sched/entry/interpose.h"

typedef struct cancel_state {
    bool disabled;
    bool anywhere;
} cancel_state;

static cancel_state states[MAX_THREADS];

void cancel_add_thread(const thread *added) { states[added->slot] = (cancel_state){0}; }

void cancel_disable(const thread *self) { states[self->slot].disabled = true; }

bool cancel_is_due(const thread *self) {
    return has_interruption(self, BY_CANCEL) && !states[self->slot].disabled;
}

void cancellation_point(thread *self) {
    if (cancel_is_due(self)) {
        states[self->slot].disabled = true;
        sched_trace(EVENT_STEP, "is cancelled");
        RAW(pthread_cancel)(pthread_self());
        RAW(pthread_testcancel)();
    }
}

static bool wakes(const thread *waiter, const blocker *wait) {
    return (wait->cancellable || states[waiter->slot].anywhere) && cancel_is_due(waiter);
}

static wait_end act_in_wait(thread *self, const blocker *wait, bool is_over) {
    (void)is_over;
    if (!wait->cancellable) {
        cancellation_point(self);
    }
    return WAIT_CANCELLED;
}

static void act_at_step(thread *self) {
    if (states[self->slot].anywhere) {
        cancellation_point(self);
    }
}

const interrupter cancel_interrupter = {wakes, act_in_wait, act_at_step};

INTERPOSE int pthread_cancel(pthread_t handle) {
    thread *const self = controlled_thread();
    thread *const subject = self != NULL ? thread_with_handle(handle) : NULL;
    if (subject == NULL) {
        return REAL(pthread_cancel)(handle);
    }
    take_step(self, STEP_CANCEL, subject, CALLER);
    if (subject->joined) {
        stop_at_misuse(self, "cancels thread %u, which is gone", subject->id);
    }
    set_interruption(subject, BY_CANCEL, true);
    if (subject == self && states[self->slot].anywhere) {
        cancellation_point(self);
    }
    return 0;
}

INTERPOSE void pthread_testcancel(void) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_ATOMIC_READ, self, CALLER);
        cancellation_point(self);
    }
    RAW(pthread_testcancel)();
}

INTERPOSE int pthread_setcancelstate(int state, int *before) {
    thread *const self = controlled_thread();
    const int error = RAW(pthread_setcancelstate)(state, before);
    if (self != NULL && error == 0) {
        states[self->slot].disabled = state == PTHREAD_CANCEL_DISABLE;
    }
    return error;
}

INTERPOSE int pthread_setcanceltype(int type, int *before) {
    thread *const self = controlled_thread();
    const int error = RAW(pthread_setcanceltype)(type, before);
    if (self != NULL && error == 0) {
        states[self->slot].anywhere = type == PTHREAD_CANCEL_ASYNCHRONOUS;
    }
    return error;
}

/* Cleanup handlers run with cancellation off. */
INTERPOSE void pthread_exit(void *result) {
    thread *const self = controlled_thread();
    if (self != NULL) {
        states[self->slot].disabled = true;
    }
    RAW(pthread_exit)(result);
    __builtin_unreachable();
}
