/* The ends of a program's processes, and of the run that they make up. */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_DEATHS_H
#define HARNESS_SCHED_MODEL_PROCESSES_DEATHS_H

#include "harness/sched/turns/members.h"

void deaths_prepare(void);
/* The last that a process does before exit_group. */
void process_ends(thread *self, int status, const void *site);
/* For a child. */
_Noreturn void die_of_alarm(void);
/* Whether it has, or does within that time. */
bool process_has_ended(pid_t process, int64_t patience_ns);
/* When those that outlive the first process are killed, or FOREVER. */
int64_t end_of_lingering(void);

#endif
