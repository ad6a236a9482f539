/* C11's <threads.h>, which glibc routes past the pthread symbols. Its types are the POSIX ones. */
#include "harness/sched/entry/entry.h"
#include "harness/sched/model/locks/cond.h"
#include "harness/sched/model/locks/mutex.h"
#include "harness/sched/model/locks/once.h"
#include "harness/sched/model/threads/joins.h"
#include "harness/sched/model/threads/lifecycle.h"
#include "harness/sched/model/time/clocks.h"

#include <stdlib.h>
#include <threads.h>

static int status_of(int error) {
    switch (error) {
    case 0:
        return thrd_success;
    case ETIMEDOUT:
        return thrd_timedout;
    case EBUSY:
        return thrd_busy;
    case ENOMEM:
        return thrd_nomem;
    default:
        return thrd_error;
    }
}

typedef struct c11_start {
    thrd_start_t body;
    void *argument;
} c11_start;

static void *run_c11_thread(void *boxed) {
    const c11_start start = *(c11_start *)boxed;
    free(boxed);
    return (void *)(intptr_t)start.body(start.argument);
}

INTERPOSE int thrd_create(thrd_t *handle, thrd_start_t body, void *argument) {
    c11_start *const start = malloc(sizeof *start);
    if (start == NULL) {
        return thrd_nomem;
    }
    *start = (c11_start){body, argument};
    const int error = thread_create(handle, NULL, run_c11_thread, start, CALLER);
    if (error != 0) {
        free(start);
    }
    return status_of(error);
}

INTERPOSE int thrd_join(thrd_t handle, int *result) {
    void *returned = NULL;
    const int error = thread_join(handle, &returned, CLOCK_REALTIME, NULL, CALLER);
    if (error == 0 && result != NULL) {
        *result = (int)(intptr_t)returned;
    }
    return status_of(error);
}

INTERPOSE int thrd_detach(thrd_t handle) { return status_of(thread_detach(handle, CALLER)); }

INTERPOSE void thrd_yield(void) { thread_yield(CALLER); }

INTERPOSE int thrd_sleep(const struct timespec *duration, struct timespec *left) {
    const int error = sleep_on(CLOCK_REALTIME, 0, duration, left, "thrd_sleep", CALLER);
    return error == 0 ? 0 : error == EINTR ? -1 : -2;
}

INTERPOSE int mtx_init(mtx_t *mutex, int type) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, (type & mtx_recursive) != 0 ? PTHREAD_MUTEX_RECURSIVE
                                                                       : PTHREAD_MUTEX_NORMAL);
    return status_of(REAL(pthread_mutex_init)((pthread_mutex_t *)mutex, &attributes));
}

INTERPOSE int mtx_lock(mtx_t *mutex) {
    return status_of(mutex_lock((pthread_mutex_t *)mutex, CLOCK_REALTIME, NULL, CALLER));
}

INTERPOSE int mtx_timedlock(mtx_t *mutex, const struct timespec *until) {
    return status_of(mutex_lock((pthread_mutex_t *)mutex, CLOCK_REALTIME, until, CALLER));
}

INTERPOSE int mtx_trylock(mtx_t *mutex) {
    return status_of(mutex_try_lock((pthread_mutex_t *)mutex, CALLER));
}

INTERPOSE int mtx_unlock(mtx_t *mutex) {
    return status_of(mutex_unlock((pthread_mutex_t *)mutex, CALLER));
}

INTERPOSE void mtx_destroy(mtx_t *mutex) { mutex_destroy((pthread_mutex_t *)mutex, CALLER); }

INTERPOSE int cnd_wait(cnd_t *cond, mtx_t *mutex) {
    return status_of(
        cond_wait((pthread_cond_t *)cond, (pthread_mutex_t *)mutex, CLOCK_REALTIME, NULL, CALLER));
}

INTERPOSE int cnd_timedwait(cnd_t *cond, mtx_t *mutex, const struct timespec *until) {
    return status_of(
        cond_wait((pthread_cond_t *)cond, (pthread_mutex_t *)mutex, CLOCK_REALTIME, until, CALLER));
}

INTERPOSE int cnd_signal(cnd_t *cond) {
    return status_of(cond_wake((pthread_cond_t *)cond, false, CALLER));
}

INTERPOSE int cnd_broadcast(cnd_t *cond) {
    return status_of(cond_wake((pthread_cond_t *)cond, true, CALLER));
}

INTERPOSE void cnd_destroy(cnd_t *cond) { cond_destroy((pthread_cond_t *)cond, CALLER); }

INTERPOSE void call_once(once_flag *flag, void (*initialise)(void)) {
    run_once(&flag->__data, initialise, CALLER);
}

INTERPOSE int timespec_get(struct timespec *time, int base) {
    return base == TIME_UTC && read_clock(CLOCK_REALTIME, time, CALLER) == 0 ? base : 0;
}
