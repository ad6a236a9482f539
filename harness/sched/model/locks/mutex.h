/*
 * Mutexes. The real mutex holds the state, and the scheduler only keeps a thread from locking it
 * until that cannot block. So every kind of mutex behaves as it should, and TSan sees it.
 */
#ifndef HARNESS_SCHED_MODEL_LOCKS_MUTEX_H
#define HARNESS_SCHED_MODEL_LOCKS_MUTEX_H

#include "harness/sched/turns/thread.h"

/* A NULL time is no timeout, here and for the other locks. All return an error number. */
int mutex_lock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *until,
               const void *site);
int mutex_try_lock(pthread_mutex_t *mutex, const void *site);
int mutex_unlock(pthread_mutex_t *mutex, const void *site);
int mutex_destroy(pthread_mutex_t *mutex, const void *site);
/* Gives a mutex up within a step that has been taken. */
int mutex_release(thread *self, pthread_mutex_t *mutex);

#endif
