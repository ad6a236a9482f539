/*
 * Condition variables. Under control their waiters are the scheduler's, and any may be woken. One
 * that other processes share is left to libc, whose futexes are modelled.
 */
#ifndef HARNESS_SCHED_MODEL_LOCKS_COND_H
#define HARNESS_SCHED_MODEL_LOCKS_COND_H

#include "harness/sched/turns/thread.h"

clockid_t cond_clock(const pthread_cond_t *cond);
int cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
              const struct timespec *until, const void *site);
int cond_wake(pthread_cond_t *cond, bool all, const void *site);
int cond_destroy(pthread_cond_t *cond, const void *site);
/* In a child of fork: libc counts the waiters that are left behind, and a destroy awaits them. */
void conds_note_fork(void);

#endif
