/* The process's end, its children, and its replacement by exec. Children are on their own. */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_PROCESS_H
#define HARNESS_SCHED_MODEL_PROCESSES_PROCESS_H

#include "harness/sched/turns/thread.h"

void process_prepare(void);
/* Takes over what the program before an exec left for this one. */
void process_begin(void);
/* A target that ends the process uninvited is stopped here, while its stack is there. */
void before_exit(const char *name, int status, const void *site);
/* In a child that has its own copy of the memory. */
void leave_scheduler(void);
/* As wait4 or waitid. Returns what libc's `syscall` would. Needs control. */
long await_child(thread *self, long number, const long *with, const void *site);

/* A child's clock goes on in real time, with the lead that its parent's had just before its birth.
 */
int64_t lead_over_real_time(void);
void note_child(pid_t child, int64_t lead);

#endif
