#include "harness/sched/model/threads/joins.h"

#include "harness/sched/model/allocator.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/model/threads/life.h"
#include "harness/sched/watch/misuse.h"

static void note_reaped(thread *ended) {
    raw_lock(&sched.table_lock);
    stack_take_back(&life_of(ended)->stack);
    ended->joined = true;
    raw_unlock(&sched.table_lock);
}

void threads_reap_detached(unsigned keep) {
    STAY_INSIDE(this_thread);
    for (unsigned slot = 0; thread_in_slot(slot) != NULL; slot++) {
        thread *const each = thread_in_slot(slot);
        if (!each->in_use || !each->ended || !life_of(each)->detached || each->joined ||
            each->is_left_behind) {
            continue;
        }
        if (keep > 0) {
            keep--;
            continue;
        }
        if (sanitizer_is_present()) {
            REAL(pthread_detach)(each->handle); /* a join would order its work before ours */
        } else {
            RAW(pthread_join)(each->handle, NULL);
        }
        note_reaped(each);
    }
}

int64_t threads_held(void) {
    int64_t count = 0;
    for (unsigned slot = 0; thread_in_slot(slot) != NULL; slot++) {
        const thread *const each = thread_in_slot(slot);
        count += each->in_use && each->of_target && !each->joined && !life_of(each)->of_libc;
    }
    return count;
}

/* False if the call is a misuse that glibc answers with EINVAL. */
static bool may_claim(const thread *self, const thread *subject, const char *use) {
    if (life_of(subject)->detached) {
        report_misuse(self, "%s thread %u, which is detached", use, subject->id);
    } else if (subject->joined) {
        stop_at_misuse(self, "%s thread %u, which has been joined already", use, subject->id);
    } else if (life_of(subject)->claimed) {
        report_misuse(self, "%s thread %u, which another thread is joining", use, subject->id);
    }
    return !life_of(subject)->detached && !life_of(subject)->claimed;
}

static int join_really(pthread_t handle, void **result, clockid_t clock,
                       const struct timespec *until) {
    if (until == NULL) {
        return REAL(pthread_join)(handle, result);
    }
    until = ON_REAL_CLOCK(clock, until);
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == CLOCK_REALTIME ? REAL(pthread_timedjoin_np)(handle, result, until)
                                   : REAL(pthread_clockjoin_np)(handle, result, clock, until);
}

static bool has_ended(blocker *wait) { return ((const thread *)wait->state)->ended; }

static bool is_joining(const thread *joiner, const thread *subject) {
    return sched.options.controlled && is_waiter(joiner, STEP_JOIN, subject);
}

static void give_up_claim(thread *const *subject) {
    life_of(*subject)->claimed = (*subject)->joined;
}

/* glibc takes such a thread for one that has ended. */
static int join_left_behind(const thread *self, thread *subject, void **result) {
    if (!subject->ended) {
        report_misuse(self, "joins thread %u, which the fork left behind", subject->id);
    }
    if (OWN_CALL(RAW(pthread_tryjoin_np)(subject->handle, result)) != 0 && result != NULL) {
        *result = NULL;
    }
    subject->joined = true;
    return 0;
}

static int join(pthread_t handle, void **result, clockid_t clock, const struct timespec *until,
                cancel_effect cancel, const void *site) {
    thread *const self = managed_thread();
    thread *const found = self != NULL ? thread_with_handle(handle) : NULL;
    if (found == NULL || found == self || !is_clock_for_waits(clock)) {
        return join_really(handle, result, clock, until);
    }
    take_step(self, STEP_JOIN, found, site);
    if (!may_claim(self, found, "joins")) {
        return EINVAL;
    }
    if (found->is_left_behind) {
        return join_left_behind(self, found, result);
    }
    if (is_joining(found, self) && cancel != CANCEL_WAITS) {
        return EDEADLK;
    }
    __attribute__((cleanup(give_up_claim))) thread *const subject = found;
    life_of(subject)->claimed = true;
    if (sched.options.controlled && !subject->ended) {
        blocker wait = {.is_ready = has_ended,
                        .state = subject,
                        .until = deadline_at(clock, until),
                        .cancel = cancel};
        if (block_on(self, &wait) != WAIT_READY) {
            return ETIMEDOUT;
        }
    }
    await_own_allocator(self);
    const int error =
        OWN_CALL(join_really(handle, result, clock, sched.options.controlled ? NULL : until));
    if (error == 0) {
        note_reaped(subject);
    }
    return error;
}

int thread_join(pthread_t handle, void **result, clockid_t clock, const struct timespec *until,
                const void *site) {
    /* glibc never gives up at a time that is not valid. */
    return join(handle, result, clock, until != NULL && is_valid_time(until) ? until : NULL,
                CANCEL_ACTS, site);
}

int thread_try_join(pthread_t handle, void **result, const void *site) {
    const struct timespec long_ago = {0};
    const int error = join(handle, result, CLOCK_REALTIME, &long_ago, CANCEL_WAITS, site);
    return error == ETIMEDOUT || error == EDEADLK ? EBUSY : error;
}

int thread_detach(pthread_t handle, const void *site) {
    thread *const self = managed_thread();
    thread *const subject = self != NULL ? thread_with_handle(handle) : NULL;
    if (subject == NULL || life_of(subject)->of_libc) {
        return REAL(pthread_detach)(handle);
    }
    take_step(self, STEP_DETACH, subject, site);
    if (!may_claim(self, subject, "detaches")) {
        return life_of(subject)->detached ? EINVAL : 0;
    }
    raw_lock(&sched.table_lock);
    life_of(subject)->detached = true;
    subject->in_use = sched.options.controlled || !subject->ended;
    raw_unlock(&sched.table_lock);
    return sched.options.controlled ? 0 : REAL(pthread_detach)(handle);
}
