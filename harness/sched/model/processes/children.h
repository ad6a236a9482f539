/* Waiting for children. */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_CHILDREN_H
#define HARNESS_SCHED_MODEL_PROCESSES_CHILDREN_H

#include "harness/sched/turns/thread.h"

/* As wait4 or waitid. Returns what libc's `syscall` would. Needs control. */
long await_child(thread *self, long number, const long *with, const void *site);

/* The clock of a child outside the scheduler goes on in real time, with its parent's lead. */
int64_t lead_over_real_time(void);
void note_child(pid_t child, int64_t lead);

#endif
