#include "harness/sched/model/locks/other_locks.h"

#include "harness/sched/model/detectors.h"
#include "harness/sched/model/frames.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/turns/members.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/lock_sites.h"

#include <limits.h>

typedef int (*try_function)(void *lock);

typedef struct lock_wait {
    void *lock;
    try_function attempt;
    bool is_shared;
    unsigned word_seen;
} lock_wait;

/* Left to itself, helgrind orders only the reads of a reader after the last writer. */
static int after_read_lock(const void *lock, int error) {
    if (error == 0 && !sched.options.controlled) {
        detector_acquire(lock);
    }
    return error;
}

static void before_rwlock_release(const pthread_rwlock_t *lock) {
    if (!sched.options.controlled) {
        hide_from_helgrind(lock, sizeof *lock);
        if (lock->__data.__cur_writer != 0) {
            detector_release(lock);
        }
    }
}

static int try_write(void *lock) { return REAL(pthread_rwlock_trywrlock)(lock); }

/* The real lock does not know of the writers that wait in the scheduler. */
static bool keeps_readers_out(const pthread_rwlock_t *lock) {
    if (controlled_thread() == NULL ||
        lock->__data.__flags != PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP) {
        return false;
    }
    for (unsigned i = 0; i < sched.live_count; i++) {
        const thread *const other = sched.live[i];
        if (other->waiting != NULL && other->next.kind == STEP_OTHER_LOCK &&
            other->next.object == lock &&
            ((const lock_wait *)other->waiting->state)->attempt == try_write) {
            return true;
        }
    }
    return false;
}

static int try_read(void *lock) {
    return keeps_readers_out(lock) ? EBUSY
                                   : after_read_lock(lock, REAL(pthread_rwlock_tryrdlock)(lock));
}

static int try_spin(void *lock) { return REAL(pthread_spin_trylock)(lock); }

static int try_once(void *lock, try_function attempt, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_OTHER_LOCK, lock, site);
        heap_check_use(lock, "uses a lock in");
    }
    return attempt(lock);
}

/* Both kinds of lock keep their state in their first word. */
static unsigned word_of(const void *lock) {
    return __atomic_load_n((const unsigned *)lock, __ATOMIC_RELAXED);
}

/* Another process lets go of a lock without a step. */
static bool has_changed(blocker *wait) {
    const lock_wait *const state = wait->state;
    return wait->handler_ran || (state->is_shared && (has_company() || own_member != NULL) &&
                                 word_of(state->lock) != state->word_seen);
}

static const thread *writer_of(const void *lock) {
    const pid_t writer = ((const pthread_rwlock_t *)lock)->__data.__cur_writer;
    return writer != 0 ? thread_with_tid(writer) : NULL;
}

static int acquire(thread *self, lock_wait *state, deadline until, const void *site) {
    take_step(self, STEP_OTHER_LOCK, state->lock, site);
    CHECK_FRAME(state->lock, "uses a lock in");
    shared_memory_changed();
    for (;;) {
        heap_check_use(state->lock, "uses a lock in");
        state->word_seen = word_of(state->lock);
        const int error = state->attempt(state->lock);
        if (error != EBUSY) {
            note_lock_site(state->lock, site);
            return error;
        }
        blocker wait = {.is_ready = has_changed,
                        .state = state,
                        .holder = state->attempt != try_spin ? writer_of : NULL,
                        .until = until,
                        .on_signal = SIGNAL_INTERRUPTS_UNLESS_RESTART,
                        .on_kernel = state->is_shared};
        if (block_on(self, &wait) == WAIT_TIMED_OUT) {
            wake_waiters(self, STEP_OTHER_LOCK, state->lock, UINT_MAX); /* those it kept out */
            return ETIMEDOUT;
        }
    }
}

static void before_release(const volatile void *lock, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return;
    }
    take_step(self, STEP_OTHER_UNLOCK, (const void *)lock, site);
    heap_check_use((const void *)lock, "uses a lock in");
    CHECK_FRAME((const void *)lock, "uses a lock in");
    shared_memory_changed();
    if (sched.options.controlled) {
        wake_waiters(self, STEP_OTHER_LOCK, (const void *)lock, UINT_MAX);
    }
}

/*
 * libfiu takes a read lock at every fault point, which would order threads for the race detectors.
 * Its points are all registered before any thread starts, so the lock can be left out.
 */
static bool is_own_call(void) { return this_thread != NULL && this_thread->inside; }

int rwlock_lock(pthread_rwlock_t *lock, bool writes, clockid_t clock, const struct timespec *until,
                const void *site) {
    if (is_own_call()) {
        return 0;
    }
    thread *const self = controlled_thread();
    if (self != NULL) {
        if (until != NULL && (!is_clock_for_waits(clock) || !is_valid_time(until))) {
            return EINVAL;
        }
        lock_wait state = {lock, writes ? try_write : try_read, lock->__data.__shared != 0, 0};
        return lock->__data.__cur_writer == self->tid
                   ? EDEADLK
                   : acquire(self, &state, deadline_at(clock, until), site);
    }
    if (until == NULL) {
        return writes ? REAL(pthread_rwlock_wrlock)(lock)
                      : after_read_lock(lock, REAL(pthread_rwlock_rdlock)(lock));
    }
    until = ON_REAL_CLOCK(clock, until);
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return writes ? REAL(pthread_rwlock_clockwrlock)(lock, clock, until)
                  : after_read_lock(lock, REAL(pthread_rwlock_clockrdlock)(lock, clock, until));
}

int rwlock_try(pthread_rwlock_t *lock, bool writes, const void *site) {
    return try_once(lock, writes ? try_write : try_read, site);
}

int rwlock_unlock(pthread_rwlock_t *lock, const void *site) {
    if (is_own_call()) {
        return 0;
    }
    before_release(lock, site);
    before_rwlock_release(lock);
    const int result = REAL(pthread_rwlock_unlock)(lock);
    step_after_call(site);
    return result;
}

/* A spin lock does not say whether it is shared. */
int spin_lock(pthread_spinlock_t *lock, const void *site) {
    thread *const self = controlled_thread();
    return self != NULL
               ? acquire(self, &(lock_wait){(void *)lock, try_spin, true, 0}, NO_DEADLINE, site)
               : REAL(pthread_spin_lock)(lock);
}

int spin_try(pthread_spinlock_t *lock, const void *site) {
    return try_once((void *)lock, try_spin, site);
}

int spin_unlock(pthread_spinlock_t *lock, const void *site) {
    before_release(lock, site);
    const int result = REAL(pthread_spin_unlock)(lock);
    step_after_call(site);
    return result;
}
