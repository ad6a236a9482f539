/* What signals between a program's processes need beyond the kernel's sending them. */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_SIGNALLING_H
#define HARNESS_SCHED_MODEL_PROCESSES_SIGNALLING_H

#include "harness/sched/turns/thread.h"

/* `target` is as for kill. */
void before_signal_to_others(thread *self, pid_t target, int number, const void *site);
/* Returns once they have died, stopped or noted it. */
void after_signal_to_others(thread *self, int number);
/* If the signal stops this process, sends it so that the others go on, and returns true. */
bool stop_own_process(thread *self, int number);

#endif
