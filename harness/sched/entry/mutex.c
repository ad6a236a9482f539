/*
 * Mutexes. The real mutex holds the state, and the scheduler only keeps a thread from locking it
 * until that cannot block. So every kind of mutex behaves as it should, and TSan sees it.
 */
#include "harness/sched/entry/interpose.h"

#include <linux/futex.h>

enum { KIND_MASK = 3, KIND_ROBUST = 16, KIND_DESTROYED = -1 };

static bool is_locked(const pthread_mutex_t *mutex) {
    return (__atomic_load_n(&mutex->__data.__lock, __ATOMIC_RELAXED) & FUTEX_TID_MASK) != 0;
}

static pid_t owner_of(const pthread_mutex_t *mutex) {
    return __atomic_load_n(&mutex->__data.__owner, __ATOMIC_RELAXED);
}

/* Such a mutex answers a second lock, or a stranger's unlock, in a defined way. */
static bool checks_owner(const pthread_mutex_t *mutex) {
    const int kind = mutex->__data.__kind & KIND_MASK;
    return kind == PTHREAD_MUTEX_RECURSIVE || kind == PTHREAD_MUTEX_ERRORCHECK;
}

static bool is_robust(const pthread_mutex_t *mutex) {
    return (mutex->__data.__kind & KIND_ROBUST) != 0;
}

static const thread *mutex_holder(const void *mutex) {
    return is_locked(mutex) && owner_of(mutex) != 0 ? thread_with_tid(owner_of(mutex)) : NULL;
}

static void check_exists(const thread *self, const pthread_mutex_t *mutex, const char *use) {
    hide_from_helgrind(mutex, sizeof(pthread_mutex_t));
    heap_check_use(mutex, "uses a mutex in");
    if (mutex->__data.__kind == KIND_DESTROYED) {
        sched_stop(STOP_USE_AFTER_FREE, "a destroyed lock is left alone",
                   "thread %u %s a mutex that had been destroyed", self->id, use);
    }
}

static bool can_lock(blocker *wait) {
    const thread *const self = wait->state;
    const pthread_mutex_t *const mutex = self->next.object;
    if (!is_locked(mutex) || mutex->__data.__kind == KIND_DESTROYED || heap_is_freed(mutex)) {
        return true;
    }
    if (is_robust(mutex) && mutex_holder(mutex) != NULL && mutex_holder(mutex)->ended) {
        return true;
    }
    return checks_owner(mutex) && owner_of(mutex) == self->tid;
}

static int lock_really(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *until) {
    if (until == NULL) {
        return REAL(pthread_mutex_lock)(mutex);
    }
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == CLOCK_REALTIME ? REAL(pthread_mutex_timedlock)(mutex, until)
                                   : REAL(pthread_mutex_clocklock)(mutex, clock, until);
}

static void note_locked(thread *self, const pthread_mutex_t *mutex, int error) {
    if (error == 0) {
        contention_note_lock(self, mutex);
    }
}

int mutex_lock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *until,
               const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return lock_really(mutex, clock, until);
    }
    check_exists(self, mutex, "locks");
    if (!sched.options.controlled) {
        take_step(self, STEP_LOCK, mutex, site);
        return lock_really(mutex, clock, until);
    }
    if (until != NULL && !is_valid_time(until) && is_locked(mutex)) {
        return EINVAL;
    }
    blocker wait = {.is_ready = can_lock,
                    .state = self,
                    .holder = mutex_holder,
                    .until = deadline_at(clock, until)};
    if (take_step_when(self, (step){STEP_LOCK, mutex, site}, &wait) != WAIT_READY) {
        return ETIMEDOUT;
    }
    check_exists(self, mutex, "locks");
    detector_enter(site);
    const int error = REAL(pthread_mutex_lock)(mutex);
    detector_leave();
    note_locked(self, mutex, error);
    return error;
}

int mutex_try_lock(pthread_mutex_t *mutex, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(pthread_mutex_trylock)(mutex);
    }
    take_step(self, STEP_TRY_LOCK, mutex, site);
    check_exists(self, mutex, "tries");
    const int error = REAL(pthread_mutex_trylock)(mutex);
    note_locked(self, mutex, error);
    return error;
}

int mutex_release(thread *self, pthread_mutex_t *mutex) {
    check_exists(self, mutex, "unlocks");
    if (!checks_owner(mutex) && !is_robust(mutex)) {
        if (!is_locked(mutex)) {
            stop_at_misuse(self, "unlocks a mutex that is not locked");
        }
        /* An owner of zero means that glibc elides the lock. */
        if (owner_of(mutex) != self->tid && owner_of(mutex) != 0) {
            stop_at_misuse(self, "unlocks a mutex that another thread holds");
        }
    }
    detector_enter(self->next.site);
    const int error = REAL(pthread_mutex_unlock)(mutex);
    detector_leave();
    if (error == 0) {
        contention_note_unlock(self, mutex);
    }
    return error;
}

int mutex_unlock(pthread_mutex_t *mutex, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(pthread_mutex_unlock)(mutex);
    }
    take_step(self, STEP_UNLOCK, mutex, site);
    const int error = mutex_release(self, mutex);
    step_after_call(site);
    return error;
}

int mutex_destroy(pthread_mutex_t *mutex, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESTROY, mutex, site);
        check_exists(self, mutex, "destroys");
        if (is_locked(mutex) && !is_robust(mutex)) {
            stop_at_misuse(self, "destroys a mutex that %s",
                           owner_of(mutex) == self->tid ? "it holds" : "another thread holds");
        }
        if (sched.options.controlled && first_waiter(STEP_LOCK, mutex) != NULL) {
            stop_at_misuse(self, "destroys a mutex that thread %u is waiting for",
                           first_waiter(STEP_LOCK, mutex)->id);
        }
    }
    return REAL(pthread_mutex_destroy)(mutex);
}

INTERPOSE int pthread_mutex_lock(pthread_mutex_t *mutex) {
    return mutex_lock(mutex, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *until) {
    return mutex_lock(mutex, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                                      const struct timespec *until) {
    return mutex_lock(mutex, clock, until, CALLER);
}

INTERPOSE int pthread_mutex_trylock(pthread_mutex_t *mutex) {
    return mutex_try_lock(mutex, CALLER);
}

INTERPOSE int pthread_mutex_unlock(pthread_mutex_t *mutex) { return mutex_unlock(mutex, CALLER); }

INTERPOSE int pthread_mutex_destroy(pthread_mutex_t *mutex) { return mutex_destroy(mutex, CALLER); }
