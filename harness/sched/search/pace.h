/*
 * The time that a whole program sees pass while its threads are busy. Each step costs about what it
 * would on a slow machine, so a generous timeout outlasts any honest work. Time runs faster than
 * that soon where threads only poll, and late where they work.
 */
#ifndef HARNESS_SCHED_SEARCH_PACE_H
#define HARNESS_SCHED_SEARCH_PACE_H

#include "harness/sched/turns/step.h"

#include <stdbool.h>

typedef struct round_pace {
    int64_t tick; /* to add to what its steps have cost */
    bool is_idle;
} round_pace;

void pace_note_step(step_kind kind, bool repeats);
void pace_note_wait(step_kind kind);
void pace_note_forced_switch(bool proven_spin, int64_t computed_ns);
round_pace pace_end_round(uint64_t steps_without_progress);
void pace_end_streak(void);

#endif
