/* The start and the end of threads. */
#ifndef HARNESS_SCHED_MODEL_THREADS_LIFECYCLE_H
#define HARNESS_SCHED_MODEL_THREADS_LIFECYCLE_H

#include "harness/sched/turns/thread.h"

void threads_prepare(bool owns_memory);
/* Makes the calling thread the first. */
thread *thread_adopt(const char *name);
int thread_create(pthread_t *handle, const pthread_attr_t *attributes, void *(*body)(void *),
                  void *argument, const void *site);
/* The last thing that a thread does under the scheduler. */
void thread_end(thread *self);
void thread_yield(const void *site);

/* For a thread that libc starts for itself: before its clone, after one that failed, and in it. */
thread *thread_add_for_libc(pthread_t handle, const void *site);
void thread_discard(thread *unborn);
void thread_begin(thread *self);

#endif
