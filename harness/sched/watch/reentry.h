/* Finds a signal handler that enters what the thread that it interrupted is in the middle of. */
#ifndef HARNESS_SCHED_WATCH_REENTRY_H
#define HARNESS_SCHED_WATCH_REENTRY_H

#include "harness/sched/turns/thread.h"

enum { MOST_HANDLER_LOCKS = 8 };

typedef struct reentry_watch {
    bool is_allocating;
    bool is_in_handler;
    bool interrupted_allocator;
    unsigned lock_count;
    const void *locks[MOST_HANDLER_LOCKS]; /* that the handler found free */
} reentry_watch;

/* Around a handler. Only one whose signal could have come at any step is watched. */
reentry_watch reentry_enter_handler(bool is_watched);
void reentry_leave_handler(const reentry_watch *outer);

/* Around the step that stands for the time inside the allocator. */
void reentry_note_allocating(bool is_allocating);
/* At each call of the allocator, also one that libc makes. `deed` is as in "frees". */
void reentry_check_allocator(const char *deed);
void reentry_check_step(const thread *self);

#endif
