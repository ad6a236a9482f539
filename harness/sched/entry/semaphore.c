/* POSIX semaphores. The real one holds the count. */
#include "harness/sched/entry/interpose.h"

#include <semaphore.h>

static bool has_permit(blocker *wait) {
    int value = 0;
    RAW(sem_getvalue)(wait->state, &value);
    return value > 0 || heap_is_freed(wait->state);
}

static void step_on(thread *self, step_kind kind, sem_t *semaphore, const void *site) {
    if (self != NULL) {
        take_step(self, kind, semaphore, site);
        heap_check_use(semaphore, "uses a semaphore in");
    }
}

static int wait_really(sem_t *semaphore, clockid_t clock, const struct timespec *until) {
    if (until == NULL) {
        return REAL(sem_wait)(semaphore);
    }
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == CLOCK_REALTIME ? REAL(sem_timedwait)(semaphore, until)
                                   : REAL(sem_clockwait)(semaphore, clock, until);
}

static int wait_for_permit(sem_t *semaphore, clockid_t clock, const struct timespec *until,
                           const void *site) {
    thread *const self = managed_thread();
    if (self == NULL || (until != NULL && !is_valid_time(until))) {
        return wait_really(semaphore, clock, until);
    }
    step_on(self, STEP_SEM_WAIT, semaphore, site);
    cancellation_point(self);
    blocker wait = {.is_ready = has_permit,
                    .state = semaphore,
                    .until = deadline_at(clock, until),
                    .on_signal =
                        until == NULL ? SIGNAL_INTERRUPTS_UNLESS_RESTART : SIGNAL_INTERRUPTS,
                    .cancellable = true,
                    .on_kernel = true};
    const bool blocks = !has_permit(&wait);
    if (blocks && offer_interruption(CALL_SEM_WAIT, "sem_wait", site)) {
        return fail_with(EINTR);
    }
    if (!sched.options.controlled) {
        return wait_really(semaphore, clock, until);
    }
    const wait_end end = blocks ? block_on(self, &wait) : WAIT_READY;
    if (end != WAIT_READY) {
        cancellation_point(self);
        return fail_with(end == WAIT_TIMED_OUT ? ETIMEDOUT : EINTR);
    }
    heap_check_use(semaphore, "uses a semaphore in");
    return REAL(sem_trywait)(semaphore);
}

INTERPOSE int sem_wait(sem_t *semaphore) {
    return wait_for_permit(semaphore, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int sem_timedwait(sem_t *semaphore, const struct timespec *until) {
    return wait_for_permit(semaphore, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *until) {
    return wait_for_permit(semaphore, clock, until, CALLER);
}

INTERPOSE int sem_trywait(sem_t *semaphore) {
    step_on(managed_thread(), STEP_SEM_WAIT, semaphore, CALLER);
    return REAL(sem_trywait)(semaphore);
}

INTERPOSE int sem_post(sem_t *semaphore) {
    step_on(managed_thread(), STEP_SEM_POST, semaphore, CALLER);
    const int result = REAL(sem_post)(semaphore);
    step_after_call(CALLER);
    return result;
}

INTERPOSE int sem_destroy(sem_t *semaphore) {
    thread *const self = controlled_thread();
    step_on(self, STEP_DESTROY, semaphore, CALLER);
    const thread *const waiter = self != NULL ? first_waiter(STEP_SEM_WAIT, semaphore) : NULL;
    if (waiter != NULL) {
        stop_at_misuse(self, "destroys a semaphore that thread %u is waiting on", waiter->id);
    }
    return REAL(sem_destroy)(semaphore);
}
