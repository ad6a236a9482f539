/* Turns a fatal signal into a finding. */
#ifndef HARNESS_SCHED_WATCH_CRASH_H
#define HARNESS_SCHED_WATCH_CRASH_H

void catch_fatal_signals(void);

#endif
