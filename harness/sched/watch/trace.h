/* Puts steps and waits into words, and keeps the timeline of a run that is being explained. */
#ifndef HARNESS_SCHED_WATCH_TRACE_H
#define HARNESS_SCHED_WATCH_TRACE_H

#include "harness/sched/turns/members.h"

extern const turn_observer tracer;

void trace_begin(void);
/* For a new process, which the steps of a long script would otherwise crowd out. */
void trace_make_room(void);
/* For a process that a signal has killed. */
void trace_death(const member *gone, int number);
void describe_thread(const thread *subject, char *text, size_t size);
void capture_stack(backtrace_frames *stack);

#endif
