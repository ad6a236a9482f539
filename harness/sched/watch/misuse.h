/* Uses of locks and threads that POSIX leaves undefined. Each is told at the step just taken. */
#ifndef HARNESS_SCHED_WATCH_MISUSE_H
#define HARNESS_SCHED_WATCH_MISUSE_H

#include "harness/sched/turns/thread.h"

/* One that glibc bears. If this returns, the caller goes on as glibc would. */
void report_misuse(const thread *self, const char *format, ...) PRINTF_LIKE(2, 3);
/* One after which nothing is left to model. */
_Noreturn void stop_at_misuse(const thread *self, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
