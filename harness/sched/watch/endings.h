/*
 * Children that end badly. A parent may expect that, as in a death test, so each is only recorded,
 * and the supervisor weighs them when it knows how the run ended.
 */
#ifndef HARNESS_SCHED_WATCH_ENDINGS_H
#define HARNESS_SCHED_WATCH_ENDINGS_H

#include "harness/sched/turns/members.h"

/* Of this process, which is about to end. The caller is inside the scheduler. */
void record_own_ending(ending_weight weight, stop_kind kind, const char *happened, ...)
    PRINTF_LIKE(3, 4);
/* Of one that died without a word. */
void record_silent_crash(const member *gone, int number);
/* Its parent has learnt how it ended. */
void note_status_taken(pid_t process);

#endif
