/* Threads that run on while exit runs the handlers and destructors of their process. */
#ifndef HARNESS_SCHED_WATCH_EXITING_H
#define HARNESS_SCHED_WATCH_EXITING_H

#include "harness/sched/turns/thread.h"

/* The thread has called exit, or returned from main. */
void note_exit_begins(thread *self);
/* In a child of fork. */
void forget_exit(void);
bool exit_has_begun(void);
/* Marks a failure that comes of what exit has done. `freed_at` must not be placed yet. */
void record_part_of_exit(run_stop *stop);

#endif
