/* POSIX semaphores. The real one holds the count. These return what libc's calls would. */
#ifndef HARNESS_SCHED_MODEL_LOCKS_SEMAPHORE_H
#define HARNESS_SCHED_MODEL_LOCKS_SEMAPHORE_H

#include <semaphore.h>
#include <time.h>

int semaphore_wait(sem_t *semaphore, clockid_t clock, const struct timespec *until,
                   const void *site);
int semaphore_try(sem_t *semaphore, const void *site);
int semaphore_post(sem_t *semaphore, const void *site);
int semaphore_destroy(sem_t *semaphore, const void *site);

#endif
