/* Read-write locks and spin locks. A thread tries the real lock, and waits for an unlock. */
#ifndef HARNESS_SCHED_MODEL_LOCKS_OTHER_LOCKS_H
#define HARNESS_SCHED_MODEL_LOCKS_OTHER_LOCKS_H

#include <pthread.h>
#include <stdbool.h>

int rwlock_lock(pthread_rwlock_t *lock, bool writes, clockid_t clock, const struct timespec *until,
                const void *site);
int rwlock_try(pthread_rwlock_t *lock, bool writes, const void *site);
int rwlock_unlock(pthread_rwlock_t *lock, const void *site);
int spin_lock(pthread_spinlock_t *lock, const void *site);
int spin_try(pthread_spinlock_t *lock, const void *site);
int spin_unlock(pthread_spinlock_t *lock, const void *site);

#endif
