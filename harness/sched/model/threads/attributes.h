/*
 * Under control a thread really has another stack, is joinable and may use any core. It is shown
 * the attributes that it asked for.
 */
#ifndef HARNESS_SCHED_MODEL_THREADS_ATTRIBUTES_H
#define HARNESS_SCHED_MODEL_THREADS_ATTRIBUTES_H

#include "harness/sched/turns/thread.h"

/* NULL stands for the defaults, here and below. */
bool attributes_detach(const pthread_attr_t *asked);
/* Gives the child what `asked` says. `real` is what libc is to start it with. */
int attributes_apply(const thread *child, const pthread_attr_t *asked, pthread_attr_t *real);
/* As pthread_getattr_np. */
int attributes_of(pthread_t handle, pthread_attr_t *shown);

#endif
