/* Read-write locks and spin locks. A thread tries the real lock, and waits for an unlock. */
#include "harness/sched/entry/interpose.h"

#include <limits.h>

typedef int (*try_function)(void *lock);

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

static int try_read(void *lock) {
    return after_read_lock(lock, REAL(pthread_rwlock_tryrdlock)(lock));
}

static int try_write(void *lock) { return REAL(pthread_rwlock_trywrlock)(lock); }

static int try_spin(void *lock) { return REAL(pthread_spin_trylock)(lock); }

static int try_once(void *lock, try_function attempt, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_OTHER_LOCK, lock, site);
        heap_check_use(lock, "uses a lock in");
    }
    return attempt(lock);
}

static int acquire(thread *self, void *lock, try_function attempt, deadline until,
                   const void *site) {
    int error = try_once(lock, attempt, site);
    while (error == EBUSY) {
        blocker wait = {.until = until, .on_signal = SIGNAL_INTERRUPTS_UNLESS_RESTART};
        if (block_on(self, &wait) == WAIT_TIMED_OUT) {
            return ETIMEDOUT;
        }
        heap_check_use(lock, "uses a lock in");
        error = attempt(lock);
    }
    return error;
}

static void before_release(const volatile void *lock, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return;
    }
    take_step(self, STEP_OTHER_UNLOCK, (const void *)lock, site);
    heap_check_use((const void *)lock, "uses a lock in");
    if (sched.options.controlled) {
        wake_waiters(self, STEP_OTHER_LOCK, (const void *)lock, UINT_MAX);
    }
}

/*
 * libfiu takes a read lock at every fault point, which would order threads for the race detectors.
 * Its points are all registered before any thread starts, so the lock can be left out.
 */
static bool is_own_call(void) { return this_thread != NULL && this_thread->inside; }

static int lock_rwlock(pthread_rwlock_t *lock, bool writes, clockid_t clock,
                       const struct timespec *until, const void *site) {
    if (is_own_call()) {
        return 0;
    }
    thread *const self = controlled_thread();
    if (self != NULL) {
        return lock->__data.__cur_writer == self->tid
                   ? EDEADLK
                   : acquire(self, lock, writes ? try_write : try_read, deadline_at(clock, until),
                             site);
    }
    if (until == NULL) {
        return writes ? REAL(pthread_rwlock_wrlock)(lock)
                      : after_read_lock(lock, REAL(pthread_rwlock_rdlock)(lock));
    }
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return writes ? REAL(pthread_rwlock_clockwrlock)(lock, clock, until)
                  : after_read_lock(lock, REAL(pthread_rwlock_clockrdlock)(lock, clock, until));
}

INTERPOSE int pthread_rwlock_rdlock(pthread_rwlock_t *lock) {
    return lock_rwlock(lock, false, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_rwlock_wrlock(pthread_rwlock_t *lock) {
    return lock_rwlock(lock, true, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *until) {
    return lock_rwlock(lock, false, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *until) {
    return lock_rwlock(lock, true, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock,
                                         const struct timespec *until) {
    return lock_rwlock(lock, false, clock, until, CALLER);
}

INTERPOSE int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock,
                                         const struct timespec *until) {
    return lock_rwlock(lock, true, clock, until, CALLER);
}

INTERPOSE int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) {
    return try_once(lock, try_read, CALLER);
}

INTERPOSE int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) {
    return try_once(lock, try_write, CALLER);
}

INTERPOSE int pthread_rwlock_unlock(pthread_rwlock_t *lock) {
    if (is_own_call()) {
        return 0;
    }
    before_release(lock, CALLER);
    before_rwlock_release(lock);
    const int result = REAL(pthread_rwlock_unlock)(lock);
    step_after_call(CALLER);
    return result;
}

INTERPOSE int pthread_spin_lock(pthread_spinlock_t *lock) {
    thread *const self = controlled_thread();
    return self != NULL ? acquire(self, (void *)lock, try_spin, NO_DEADLINE, CALLER)
                        : REAL(pthread_spin_lock)(lock);
}

INTERPOSE int pthread_spin_trylock(pthread_spinlock_t *lock) {
    return try_once((void *)lock, try_spin, CALLER);
}

INTERPOSE int pthread_spin_unlock(pthread_spinlock_t *lock) {
    before_release(lock, CALLER);
    const int result = REAL(pthread_spin_unlock)(lock);
    step_after_call(CALLER);
    return result;
}
