/* System calls by number, as they come through libc's `syscall` or a trap. */
#ifndef HARNESS_SCHED_ENTRY_SYSTEM_CALLS_H
#define HARNESS_SCHED_ENTRY_SYSTEM_CALLS_H

#include "harness/sched/turns/thread.h"

/* Takes a call of a thread under control, and returns what the kernel would. */
long system_call(thread *self, long number, const long *with, call_route route, const void *site);

#endif
