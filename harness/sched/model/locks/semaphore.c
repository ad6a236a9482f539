#include "harness/sched/model/locks/semaphore.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/frames.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/misuse.h"

static bool has_permit(blocker *wait) {
    int value = 0;
    RAW(sem_getvalue)(wait->state, &value);
    return value > 0 || heap_is_freed(wait->state);
}

static void step_on(thread *self, step_kind kind, sem_t *semaphore, const void *site) {
    if (self != NULL) {
        take_step(self, kind, semaphore, site);
        CHECK_FRAME(semaphore, "uses a semaphore in");
        shared_memory_changed();
        heap_check_use(semaphore, "uses a semaphore in");
    }
}

static int wait_really(sem_t *semaphore, clockid_t clock, const struct timespec *until) {
    if (until == NULL) {
        return REAL(sem_wait)(semaphore);
    }
    until = ON_REAL_CLOCK(clock, until);
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == CLOCK_REALTIME ? REAL(sem_timedwait)(semaphore, until)
                                   : REAL(sem_clockwait)(semaphore, clock, until);
}

int semaphore_wait(sem_t *semaphore, clockid_t clock, const struct timespec *until,
                   const void *site) {
    thread *const self = managed_thread();
    if (self == NULL || (until != NULL && (!is_valid_time(until) || !is_clock_for_waits(clock)))) {
        return wait_really(semaphore, clock, until);
    }
    step_on(self, STEP_SEM_WAIT, semaphore, site);
    cancellation_point(self);
    blocker wait = {.is_ready = has_permit,
                    .state = semaphore,
                    .until = deadline_at(clock, until),
                    .on_signal =
                        until == NULL ? SIGNAL_INTERRUPTS_UNLESS_RESTART : SIGNAL_INTERRUPTS,
                    .cancel = CANCEL_ACTS,
                    .on_kernel = true};
    const bool blocks = !has_permit(&wait);
    if (blocks && offer_interruption(CALL_SEM_WAIT, "sem_wait", site)) {
        return fail_with(EINTR);
    }
    if (!sched.options.controlled) {
        return wait_really(semaphore, clock, until);
    }
    wait_end end = blocks ? block_on(self, &wait) : WAIT_READY;
    for (; end == WAIT_READY; end = block_on(self, &wait)) {
        heap_check_use(semaphore, "uses a semaphore in");
        shared_memory_changed();
        const int saved = errno;
        if (REAL(sem_trywait)(semaphore) == 0) { /* or another process was quicker */
            return 0;
        }
        errno = saved;
    }
    return fail_with(end == WAIT_TIMED_OUT ? ETIMEDOUT : EINTR);
}

int semaphore_try(sem_t *semaphore, const void *site) {
    step_on(managed_thread(), STEP_SEM_WAIT, semaphore, site);
    return REAL(sem_trywait)(semaphore);
}

int semaphore_post(sem_t *semaphore, const void *site) {
    step_on(managed_thread(), STEP_SEM_POST, semaphore, site);
    const int result = REAL(sem_post)(semaphore);
    step_after_call(site);
    return result;
}

int semaphore_destroy(sem_t *semaphore, const void *site) {
    thread *const self = controlled_thread();
    step_on(self, STEP_DESTROY, semaphore, site);
    const thread *const waiter = self != NULL ? first_waiter(STEP_SEM_WAIT, semaphore) : NULL;
    if (waiter != NULL) {
        report_misuse(self, "destroys a semaphore that thread %u is waiting on", waiter->id);
    }
    return REAL(sem_destroy)(semaphore);
}
