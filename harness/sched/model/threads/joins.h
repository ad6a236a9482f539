/* Joining and detaching. Under control a detached thread is joinable in fact, to reuse its stack.
 */
#ifndef HARNESS_SCHED_MODEL_THREADS_JOINS_H
#define HARNESS_SCHED_MODEL_THREADS_JOINS_H

#include "harness/sched/turns/thread.h"

/* A NULL time is no timeout. */
int thread_join(pthread_t handle, void **result, clockid_t clock, const struct timespec *until,
                const void *site);
int thread_try_join(pthread_t handle, void **result, const void *site);
int thread_detach(pthread_t handle, const void *site);
/* Clears away the detached threads that have ended, but for this many. */
void threads_reap_detached(unsigned keep);
/* The target's threads that run, or have ended and were never joined. */
int64_t threads_held(void);

#endif
