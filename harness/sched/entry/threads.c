#include "harness/sched/entry/entry.h"
#include "harness/sched/model/cancel.h"
#include "harness/sched/model/threads/attributes.h"
#include "harness/sched/model/threads/joins.h"
#include "harness/sched/model/threads/lifecycle.h"

#include <sched.h>

INTERPOSE int pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                             void *(*body)(void *), void *argument) {
    return thread_create(handle, attributes, body, argument, CALLER);
}

INTERPOSE int pthread_join(pthread_t handle, void **result) {
    return thread_join(handle, result, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_timedjoin_np(pthread_t handle, void **result, const struct timespec *until) {
    return thread_join(handle, result, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_clockjoin_np(pthread_t handle, void **result, clockid_t clock,
                                   const struct timespec *until) {
    return thread_join(handle, result, clock, until, CALLER);
}

INTERPOSE int pthread_tryjoin_np(pthread_t handle, void **result) {
    return thread_try_join(handle, result, CALLER);
}

INTERPOSE int pthread_detach(pthread_t handle) { return thread_detach(handle, CALLER); }

INTERPOSE int pthread_getattr_np(pthread_t handle, pthread_attr_t *attributes) {
    return attributes_of(handle, attributes);
}

INTERPOSE int sched_yield(void) {
    thread_yield(CALLER);
    return 0;
}

INTERPOSE int pthread_cancel(pthread_t handle) { return thread_cancel(handle, CALLER); }

INTERPOSE void pthread_testcancel(void) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_ATOMIC_READ, self, CALLER);
        cancellation_point(self);
    }
    RAW(pthread_testcancel)();
}

INTERPOSE int pthread_setcancelstate(int state, int *before) {
    return cancel_set_state(state, before);
}

INTERPOSE int pthread_setcanceltype(int type, int *before) { return cancel_set_type(type, before); }

/* Cleanup handlers run with cancellation off. */
INTERPOSE void pthread_exit(void *result) {
    const thread *const self = controlled_thread();
    if (self != NULL) {
        cancel_disable(self);
    }
    RAW(pthread_exit)(result);
    __builtin_unreachable();
}
