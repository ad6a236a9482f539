/* What the parts of the threads' model share. */
#ifndef HARNESS_SCHED_MODEL_THREADS_LIFE_H
#define HARNESS_SCHED_MODEL_THREADS_LIFE_H

#include "harness/sched/model/threads/stacks.h"
#include "harness/sched/turns/thread.h"

typedef struct life {
    void *(*body)(void *);
    void *argument;
    const void *started_at;
    bool of_libc; /* libc started it for itself, and also clears it away */
    bool detached;
    bool claimed; /* a join has begun */
    unsigned destructor_rounds;
    lent_stack stack;
    size_t asked_stack_size;
    size_t asked_guard_size;
} life;

life *life_of(const thread *owner);

#endif
