#include "harness/sched/model/locks/mutex.h"

#include "harness/sched/model/detectors.h"
#include "harness/sched/model/frames.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/search/contention.h"
#include "harness/sched/turns/members.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/lock_sites.h"
#include "harness/sched/watch/misuse.h"

#include <linux/futex.h>

/* glibc's own flags. */
enum {
    KIND_MASK = 3,
    KIND_ROBUST = 16,
    KIND_INHERITS_PRIORITY = 32,
    KIND_HAS_CEILING = 64,
    KIND_SHARED = 128,
    KIND_DESTROYED = -1,
    BELOW_CEILING = (1 << 19) - 1
};

static bool is_of_kind(const pthread_mutex_t *mutex, int flags) {
    return (mutex->__data.__kind & flags) != 0;
}

static bool is_locked(const pthread_mutex_t *mutex) {
    const int holder_bits = is_of_kind(mutex, KIND_HAS_CEILING) ? BELOW_CEILING : FUTEX_TID_MASK;
    return (__atomic_load_n(&mutex->__data.__lock, __ATOMIC_RELAXED) & holder_bits) != 0;
}

/* While a robust mutex is inconsistent, only its lock word names the owner. */
static pid_t owner_of(const pthread_mutex_t *mutex) {
    return is_of_kind(mutex, KIND_ROBUST)
               ? __atomic_load_n(&mutex->__data.__lock, __ATOMIC_RELAXED) & FUTEX_TID_MASK
               : __atomic_load_n(&mutex->__data.__owner, __ATOMIC_RELAXED);
}

/* Such a mutex answers a second lock in a defined way. */
static bool checks_owner(const pthread_mutex_t *mutex) {
    const int kind = mutex->__data.__kind & KIND_MASK;
    return kind == PTHREAD_MUTEX_RECURSIVE || kind == PTHREAD_MUTEX_ERRORCHECK;
}

static const thread *holder_of(const void *mutex) {
    if (!is_locked(mutex) || owner_of(mutex) == 0) {
        return NULL;
    }
    const thread *const own = thread_with_tid(owner_of(mutex));
    return tree_is_wide() && is_of_kind(mutex, KIND_SHARED) && (own == NULL || own->is_left_behind)
               ? likeness_with_tid(owner_of(mutex))
               : own;
}

/* A handler of pthread_atfork rightly lets go of it, though no thread here has its owner's id. */
static bool was_locked_before_fork(const pthread_mutex_t *mutex) {
    return sched.forks > 0 && !is_of_kind(mutex, KIND_SHARED) &&
           (holder_of(mutex) == NULL || holder_of(mutex)->is_left_behind);
}

/* The kernel frees it only once that thread is really gone, which is a moment later. */
static bool is_abandoned(const pthread_mutex_t *mutex) {
    return is_of_kind(mutex, KIND_ROBUST) && holder_of(mutex) != NULL && holder_of(mutex)->ended &&
           !holder_of(mutex)->is_left_behind;
}

static void check_exists(const thread *self, const pthread_mutex_t *mutex, const char *use) {
    hide_from_helgrind(mutex, sizeof(pthread_mutex_t));
    heap_check_use(mutex, "uses a mutex in");
    CHECK_FRAME(mutex, "uses a mutex in");
    if (mutex->__data.__kind == KIND_DESTROYED) {
        sched.record->stop.freed_at = lock_site_of(mutex);
        sched_stop(STOP_USE_AFTER_FREE, "a destroyed lock is left alone",
                   "thread %u %s a mutex that had been destroyed", self->id, use);
    }
}

static bool is_open_to(const thread *self, const pthread_mutex_t *mutex) {
    return !is_locked(mutex) || mutex->__data.__kind == KIND_DESTROYED || heap_is_freed(mutex) ||
           is_abandoned(mutex) || (checks_owner(mutex) && owner_of(mutex) == self->tid);
}

static bool can_lock(blocker *wait) {
    const thread *const self = wait->state;
    return is_open_to(self, self->next.object);
}

static int lock_really(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *until) {
    if (until == NULL) {
        return REAL(pthread_mutex_lock)(mutex);
    }
    until = ON_REAL_CLOCK(clock, until);
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == CLOCK_REALTIME ? REAL(pthread_mutex_timedlock)(mutex, until)
                                   : REAL(pthread_mutex_clocklock)(mutex, clock, until);
}

static void note_change_of(const pthread_mutex_t *mutex) {
    if (is_of_kind(mutex, KIND_SHARED)) {
        kernel_changed();
    }
}

static int after_lock(const thread *self, const pthread_mutex_t *mutex, int error,
                      const void *site) {
    if (error == 0 || error == EOWNERDEAD) {
        contention_note_lock(self, mutex);
        note_lock_site(mutex, site);
        note_change_of(mutex);
    }
    return error;
}

static int take_open_lock(const thread *self, pthread_mutex_t *mutex, const void *site) {
    detector_enter(site);
    const int error = is_abandoned(mutex) ? OWN_CALL(REAL(pthread_mutex_lock)(mutex))
                                          : REAL(pthread_mutex_lock)(mutex);
    detector_leave();
    return after_lock(self, mutex, error, site);
}

int mutex_lock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *until,
               const void *site) {
    thread *const self = managed_thread();
    if (self == NULL || !is_clock_for_waits(clock)) {
        return lock_really(mutex, clock, until);
    }
    check_exists(self, mutex, "locks");
    if (!sched.options.controlled) {
        take_step(self, STEP_LOCK, mutex, site);
        return after_lock(self, mutex, lock_really(mutex, clock, until), site);
    }
    const bool is_valid = until == NULL || is_valid_time(until);
    blocker wait = {.is_ready = can_lock,
                    .state = self,
                    .holder = holder_of,
                    .until = is_valid ? deadline_at(clock, until) : deadline_after(0),
                    .on_kernel = is_of_kind(mutex, KIND_SHARED)};
    if (take_step_when(self, (step){STEP_LOCK, mutex, site}, &wait) != WAIT_READY) {
        return is_valid ? ETIMEDOUT : EINVAL;
    }
    check_exists(self, mutex, "locks");
    return take_open_lock(self, mutex, site);
}

int mutex_try_lock(pthread_mutex_t *mutex, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(pthread_mutex_trylock)(mutex);
    }
    take_step(self, STEP_TRY_LOCK, mutex, site);
    check_exists(self, mutex, "tries");
    if (sched.options.controlled && is_abandoned(mutex)) {
        return take_open_lock(self, mutex, site);
    }
    return after_lock(self, mutex, REAL(pthread_mutex_trylock)(mutex), site);
}

int mutex_release(thread *self, pthread_mutex_t *mutex) {
    check_exists(self, mutex, "unlocks");
    /* The other kinds answer a stranger with EPERM. */
    if (!checks_owner(mutex) && !is_of_kind(mutex, KIND_ROBUST | KIND_INHERITS_PRIORITY)) {
        /* An owner of zero means that glibc elides the lock. */
        const bool is_anothers = owner_of(mutex) != self->tid && owner_of(mutex) != 0;
        if (!is_locked(mutex)) {
            report_misuse(self, "unlocks a mutex that is not locked");
        } else if (is_anothers && !was_locked_before_fork(mutex)) {
            report_misuse(self, "unlocks a mutex that another thread holds");
        }
    }
    note_change_of(mutex);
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

static void check_is_unused(const thread *self, const pthread_mutex_t *mutex) {
    const thread *const waiter = sched.options.controlled ? first_waiter(STEP_LOCK, mutex) : NULL;
    if (is_locked(mutex) && !is_of_kind(mutex, KIND_ROBUST) && !was_locked_before_fork(mutex)) {
        report_misuse(self, "destroys a mutex that %s",
                      owner_of(mutex) == self->tid ? "it holds" : "another thread holds");
    } else if (waiter != NULL) {
        report_misuse(self, "destroys a mutex that thread %u is waiting for", waiter->id);
    }
}

int mutex_destroy(pthread_mutex_t *mutex, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESTROY, mutex, site);
        check_exists(self, mutex, "destroys");
        check_is_unused(self, mutex);
        note_lock_site(mutex, site);
    }
    return REAL(pthread_mutex_destroy)(mutex);
}
