/* The one stream of decisions: asks the run's strategy, and records what departs from the default.
 */
#ifndef HARNESS_SCHED_SEARCH_DECISIONS_H
#define HARNESS_SCHED_SEARCH_DECISIONS_H

#include "harness/sched/turns/turn.h"

extern const turn_policy search_policy;

void search_begin(const sched_plan *plan);
void search_add_thread(thread *added);
/* A number below `count`. The default is 0. */
unsigned decide_value(thread *self, unsigned count);
/* Wakes up to `count` of the threads blocked at such a step, and decides which. Returns how many.
 */
unsigned wake_waiters(thread *self, step_kind kind, const void *object, unsigned count);

#endif
