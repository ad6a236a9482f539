#include "harness/sched/model/locks/cond.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/detectors.h"
#include "harness/sched/model/frames.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/model/locks/futex.h"
#include "harness/sched/model/locks/mutex.h"
#include "harness/sched/search/contention.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/lock_sites.h"
#include "harness/sched/watch/misuse.h"

#include <limits.h>

/* Bits of glibc's own flag word. */
enum { SHARED = 1, USES_MONOTONIC_CLOCK = 2, DESTROYED = 4, ONE_WAITER = 8 };

static unsigned flags_of(const pthread_cond_t *cond) {
    hide_from_helgrind(cond, sizeof(pthread_cond_t));
    return __atomic_load_n(&cond->__data.__wrefs, __ATOMIC_RELAXED);
}

clockid_t cond_clock(const pthread_cond_t *cond) {
    return (flags_of(cond) & USES_MONOTONIC_CLOCK) != 0 ? CLOCK_MONOTONIC : CLOCK_REALTIME;
}

static bool is_left_to_libc(const pthread_cond_t *cond) {
    return !sched.options.controlled || ((flags_of(cond) & SHARED) != 0 && sched.traps_calls);
}

static void check_exists(const thread *self, const pthread_cond_t *cond, const char *use) {
    heap_check_use(cond, "uses a condition in");
    CHECK_FRAME(cond, "uses a condition in");
    if ((flags_of(cond) & DESTROYED) != 0) {
        sched.record->stop.freed_at = lock_site_of(cond);
        sched_stop(STOP_USE_AFTER_FREE, "a destroyed condition is left alone",
                   "thread %u %s a condition that had been destroyed, or never set up", self->id,
                   use);
    }
}

static int call_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
                     const struct timespec *until) {
    if (until == NULL) {
        return REAL(pthread_cond_wait)(cond, mutex);
    }
    until = ON_REAL_CLOCK(clock, until);
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == cond_clock(cond) ? REAL(pthread_cond_timedwait)(cond, mutex, until)
                                     : REAL(pthread_cond_clockwait)(cond, mutex, clock, until);
}

typedef struct real_wait {
    pthread_cond_t *cond;
    pthread_mutex_t *mutex;
} real_wait;

/* A cancelled wait takes its mutex back, but unwinds past the place where helgrind notes that. */
static void tell_helgrind_of_cancel(void *state) {
    const real_wait *const wait = state;
    const bool unsignalled = true;
    const bool succeeded = true;
    VALGRIND_HG_MUTEX_LOCK_POST(wait->mutex);
    VALGRIND_DO_CLIENT_REQUEST_STMT(_VG_USERREQ__HG_PTHREAD_COND_WAIT_POST, wait->cond, wait->mutex,
                                    unsignalled, succeeded, 0);
}

static int wait_really(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
                       const struct timespec *until) {
    real_wait wait = {cond, mutex};
    volatile int error = 0;
    pthread_cleanup_push(tell_helgrind_of_cancel, &wait);
    libc_has_virtual_deadline = true;
    error = call_wait(cond, mutex, clock, until);
    libc_has_virtual_deadline = false;
    pthread_cleanup_pop(0);
    return error;
}

/* A count of signals that conditions share by their address, at the risk of a spurious wakeup. */
static unsigned *signals_to(const pthread_cond_t *cond) {
    static unsigned counts[251];
    return &counts[(uintptr_t)cond / sizeof *cond % COUNT_OF(counts)];
}

typedef struct signal_count {
    const pthread_cond_t *cond;
    unsigned seen;
} signal_count;

static bool was_signalled_during_handler(blocker *wait) {
    signal_count *const count = wait->state;
    count->seen = wait->handler_ran ? count->seen : *signals_to(count->cond);
    return count->seen != *signals_to(count->cond);
}

int cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
              const struct timespec *until, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL || (until != NULL && (!is_valid_time(until) || !is_clock_for_waits(clock)))) {
        return wait_really(cond, mutex, clock, until);
    }
    take_step(self, STEP_COND_WAIT, cond, site);
    check_exists(self, cond, "waits on");
    offered_call call = {.kind = CALL_COND_WAIT, .name = "a condition wait", .site = site};
    sched_offer(&call);
    if (is_left_to_libc(cond) && !call.wakes_unasked) {
        shared_memory_changed();
        return wait_really(cond, mutex, clock, until);
    }
    cancellation_point(self);
    const int release_error = mutex_release(self, mutex);
    if (release_error != 0) {
        return release_error;
    }
    blocker wait = {.is_ready = was_signalled_during_handler,
                    .state = &(signal_count){cond, 0},
                    .until = deadline_at(clock, until),
                    .cancel = CANCEL_ENDS_WAIT,
                    .on_kernel = (flags_of(cond) & SHARED) != 0,
                    .may_wake_unasked = call.wakes_unasked};
    const wait_end end = sched.options.controlled ? block_on(self, &wait) : WAIT_INTERRUPTED;
    const int lock_error = mutex_lock(mutex, CLOCK_REALTIME, NULL, site);
    if (end == WAIT_CANCELLED) {
        cancellation_point(self);
    }
    return lock_error != 0 ? lock_error : end == WAIT_TIMED_OUT ? ETIMEDOUT : 0;
}

int cond_wake(pthread_cond_t *cond, bool all, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, all ? STEP_BROADCAST : STEP_SIGNAL, cond, site);
        check_exists(self, cond, "signals");
        if (!is_left_to_libc(cond)) {
            ++*signals_to(cond);
            wake_waiters(self, STEP_COND_WAIT, cond, all ? UINT_MAX : 1);
            /* Under a mutex, the unlock that follows gives the woken their chance. */
            if (!holds_a_lock(self)) {
                step_after_call(site);
            }
            return 0;
        }
    }
    return all ? REAL(pthread_cond_broadcast)(cond) : REAL(pthread_cond_signal)(cond);
}

int cond_destroy(pthread_cond_t *cond, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESTROY, cond, site);
        check_exists(self, cond, "destroys");
        const thread *const waiter =
            sched.options.controlled ? first_waiter(STEP_COND_WAIT, cond) : NULL;
        if (waiter != NULL) {
            stop_at_misuse(self, "destroys a condition that thread %u is waiting on", waiter->id);
        }
        note_lock_site(cond, site);
    }
    return REAL(pthread_cond_destroy)(cond);
}

/* A condition in shared memory is still the parent's, where the waiter lives on. */
void conds_note_fork(void) {
    for (unsigned i = 0; i < sched.live_count && !sched.shares_memory; i++) {
        const thread *const each = sched.live[i];
        if (each->waiting != NULL && each->next.kind == STEP_COND_WAIT &&
            each->waiting->is_ready == was_signalled_during_handler && !each->waiting->on_kernel &&
            !each->waiting->woken) {
            ((pthread_cond_t *)each->next.object)->__data.__wrefs += ONE_WAITER;
        }
    }
}
