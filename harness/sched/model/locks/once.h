/* One-time initialisers. */
#ifndef HARNESS_SCHED_MODEL_LOCKS_ONCE_H
#define HARNESS_SCHED_MODEL_LOCKS_ONCE_H

#include <pthread.h>

void run_once(pthread_once_t *once, void (*initialise)(void), const void *site);

#endif
