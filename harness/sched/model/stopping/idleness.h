/* Tells when a program has nothing new to do, and so would go on until it is told to stop. */
#ifndef HARNESS_SCHED_MODEL_STOPPING_IDLENESS_H
#define HARNESS_SCHED_MODEL_STOPPING_IDLENESS_H

#include "harness/sched/turns/turn.h"

/* Counts the step. True if the program has often taken it. */
bool note_step_is_worn(const step *next);
idleness idleness_so_far(void);
/* When no thread can run, and the next timeout is so far off. */
idleness idleness_at_rest(int64_t wait_ns);
/* Something from outside has given the program work. */
void idleness_interrupt(void);
/* The same, but every step counts as new again. */
void idleness_begin_anew(void);
/* Whether no timeout would end a rest of this length. */
bool is_for_good(int64_t wait_ns);
bool someone_awaits_descriptor(void);

#endif
