/* The signal through which the watchdog reaches a thread that makes no calls. */
#ifndef HARNESS_SCHED_WATCH_PROBE_H
#define HARNESS_SCHED_WATCH_PROBE_H

#include "harness/sched/turns/thread.h"

void probe_install(void);
/* Has another thread record its stack. That thread then stands still for good. */
void probe_snapshot(thread *subject, backtrace_frames *stack);

#endif
