/* A process's own course: its start under the scheduler, its exit, and its replacement by exec. */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_PROCESS_H
#define HARNESS_SCHED_MODEL_PROCESSES_PROCESS_H

#include "harness/sched/turns/members.h"

void process_prepare(void);
/* Takes over what the program before an exec left for this one. */
void process_begin(void);
/* A target that ends the process uninvited is stopped here, while its stack is there. */
void before_exit(const char *name, int status, const void *site);
/* Whether the calling thread is in libc's fork, or in a handler that was registered before ours. */
bool is_within_fork(void);
/* In a child that has its own copy of the memory. */
void leave_scheduler(void);
/* The calling process is the one that the scheduler has from now on. */
void note_own_process(void);
/* Just before its exec, or before it is spawned. */
void expect_program_in(member *loader);
/* In that new program, once it has joined the tree. */
void process_join(void);

#endif
