/* The signal through which the watchdog reaches a thread that makes no calls. */
#ifndef HARNESS_SCHED_WATCH_PROBE_H
#define HARNESS_SCHED_WATCH_PROBE_H

#include "harness/sched/turns/thread.h"
#include "harness/sched/watch/handlers.h"

void probe_install(void);
/* libc puts its own handler in the probe's place when it starts its first thread. */
void probe_take_back(void);
/* As rt_sigaction for the probe's signal: libc's handler gets what libc sends. */
void probe_share_with(const kernel_action *wanted, kernel_action *before);
/* Has another thread record its stack. That thread then stands still for good. */
void probe_snapshot(thread *subject, backtrace_frames *stack);

#endif
