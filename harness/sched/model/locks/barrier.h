/* Barriers. One that other processes share is left to libc, whose futexes are modelled. */
#ifndef HARNESS_SCHED_MODEL_LOCKS_BARRIER_H
#define HARNESS_SCHED_MODEL_LOCKS_BARRIER_H

#include <pthread.h>

int barrier_wait(pthread_barrier_t *barrier, const void *site);
int barrier_destroy(pthread_barrier_t *barrier, const void *site);

#endif
