/* pthread_cancel. Under control a request stays with the scheduler until its thread acts on it. */
#include "harness/sched/interpose/interpose.h"

bool cancel_is_due(const thread *self) { return self->cancel_pending && !self->cancel_disabled; }

void cancellation_point(thread *self) {
    if (cancel_is_due(self)) {
        self->cancel_disabled = true;
        sched_trace(EVENT_STEP, "is cancelled");
        RAW(pthread_cancel)(pthread_self());
        RAW(pthread_testcancel)();
    }
}

INTERPOSE int pthread_cancel(pthread_t handle) {
    thread *const self = controlled_thread();
    thread *const subject = self != NULL ? thread_with_handle(handle) : NULL;
    if (subject == NULL) {
        return REAL(pthread_cancel)(handle);
    }
    take_step(self, STEP_CANCEL, subject, CALLER);
    if (subject->joined) {
        MISUSE("thread %u cancels thread %u, which is gone", self->id, subject->id);
    }
    subject->cancel_pending = true;
    if (subject == self && self->cancel_anywhere) {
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
        self->cancel_disabled = state == PTHREAD_CANCEL_DISABLE;
    }
    return error;
}

INTERPOSE int pthread_setcanceltype(int type, int *before) {
    thread *const self = controlled_thread();
    const int error = RAW(pthread_setcanceltype)(type, before);
    if (self != NULL && error == 0) {
        self->cancel_anywhere = type == PTHREAD_CANCEL_ASYNCHRONOUS;
    }
    return error;
}

/* Cleanup handlers run with cancellation off. */
INTERPOSE void pthread_exit(void *result) {
    thread *const self = controlled_thread();
    if (self != NULL) {
        self->cancel_disabled = true;
    }
    RAW(pthread_exit)(result);
    __builtin_unreachable();
}
