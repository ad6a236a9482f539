/* Futexes in memory that several of a program's processes have mapped, each where it likes. */
#ifndef HARNESS_SCHED_MODEL_LOCKS_SHARED_FUTEX_H
#define HARNESS_SCHED_MODEL_LOCKS_SHARED_FUTEX_H

#include "harness/sched/turns/thread.h"

/* Wakes up to `count` threads of other processes that wait on the word. Returns how many. */
unsigned wake_in_other_processes(thread *self, const void *word, unsigned count, uint32_t bits);

#endif
