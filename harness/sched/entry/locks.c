#include "harness/sched/entry/entry.h"
#include "harness/sched/model/locks/barrier.h"
#include "harness/sched/model/locks/cond.h"
#include "harness/sched/model/locks/mutex.h"
#include "harness/sched/model/locks/once.h"
#include "harness/sched/model/locks/other_locks.h"
#include "harness/sched/model/locks/semaphore.h"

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

INTERPOSE int pthread_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex) {
    return cond_wait(cond, mutex, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                                     const struct timespec *until) {
    return cond_wait(cond, mutex, cond_clock(cond), until, CALLER);
}

INTERPOSE int pthread_cond_clockwait(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
                                     const struct timespec *until) {
    return cond_wait(cond, mutex, clock, until, CALLER);
}

INTERPOSE int pthread_cond_signal(pthread_cond_t *cond) { return cond_wake(cond, false, CALLER); }

INTERPOSE int pthread_cond_broadcast(pthread_cond_t *cond) { return cond_wake(cond, true, CALLER); }

INTERPOSE int pthread_cond_destroy(pthread_cond_t *cond) { return cond_destroy(cond, CALLER); }

/* Interposed so that a caller of an old symbol version gets the same layout as in the calls above.
 */
INTERPOSE int pthread_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attributes) {
    return REAL(pthread_cond_init)(cond, attributes);
}

INTERPOSE int pthread_rwlock_rdlock(pthread_rwlock_t *lock) {
    return rwlock_lock(lock, false, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_rwlock_wrlock(pthread_rwlock_t *lock) {
    return rwlock_lock(lock, true, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *until) {
    return rwlock_lock(lock, false, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *until) {
    return rwlock_lock(lock, true, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock,
                                         const struct timespec *until) {
    return rwlock_lock(lock, false, clock, until, CALLER);
}

INTERPOSE int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock,
                                         const struct timespec *until) {
    return rwlock_lock(lock, true, clock, until, CALLER);
}

INTERPOSE int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) {
    return rwlock_try(lock, false, CALLER);
}

INTERPOSE int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) {
    return rwlock_try(lock, true, CALLER);
}

INTERPOSE int pthread_rwlock_unlock(pthread_rwlock_t *lock) { return rwlock_unlock(lock, CALLER); }

INTERPOSE int pthread_spin_lock(pthread_spinlock_t *lock) { return spin_lock(lock, CALLER); }

INTERPOSE int pthread_spin_trylock(pthread_spinlock_t *lock) { return spin_try(lock, CALLER); }

INTERPOSE int pthread_spin_unlock(pthread_spinlock_t *lock) { return spin_unlock(lock, CALLER); }

INTERPOSE int sem_wait(sem_t *semaphore) {
    return semaphore_wait(semaphore, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int sem_timedwait(sem_t *semaphore, const struct timespec *until) {
    return semaphore_wait(semaphore, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *until) {
    return semaphore_wait(semaphore, clock, until, CALLER);
}

INTERPOSE int sem_trywait(sem_t *semaphore) { return semaphore_try(semaphore, CALLER); }

INTERPOSE int sem_post(sem_t *semaphore) { return semaphore_post(semaphore, CALLER); }

INTERPOSE int sem_destroy(sem_t *semaphore) { return semaphore_destroy(semaphore, CALLER); }

INTERPOSE int pthread_barrier_wait(pthread_barrier_t *barrier) {
    return barrier_wait(barrier, CALLER);
}

INTERPOSE int pthread_barrier_destroy(pthread_barrier_t *barrier) {
    return barrier_destroy(barrier, CALLER);
}

INTERPOSE int pthread_once(pthread_once_t *once, void (*initialise)(void)) {
    run_once(once, initialise, CALLER);
    return 0;
}

/* libstdc++ waits for a guard on a futex. All that is missing is the ordering, for the detectors.
 */
int __cxa_guard_acquire(int64_t *guard);
void __cxa_guard_release(int64_t *guard);
void __cxa_guard_abort(int64_t *guard);

INTERPOSE int __cxa_guard_acquire(int64_t *guard) {
    const int must_initialise = RAW(__cxa_guard_acquire)(guard);
    detector_acquire(guard);
    return must_initialise;
}

INTERPOSE void __cxa_guard_release(int64_t *guard) {
    detector_release(guard);
    RAW(__cxa_guard_release)(guard);
}

INTERPOSE void __cxa_guard_abort(int64_t *guard) {
    detector_release(guard);
    RAW(__cxa_guard_abort)(guard);
}
