/*
 * Lets a scenario act just as a thread of the target stops spinning, which is when it goes to
 * sleep. No strategy gets there by chance, since a spinning thread gives way to all others.
 */
#ifndef HARNESS_SCHED_SEARCH_SPIN_END_H
#define HARNESS_SCHED_SEARCH_SPIN_END_H

#include "harness/sched/turns/thread.h"

void spin_end_note_step(const thread *self);
/* Needs control. */
void await_spin_end(thread *self, const void *site);

#endif
