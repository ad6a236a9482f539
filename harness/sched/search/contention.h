/*
 * Learns which plain accesses of the target meet those of other threads. A switch before a quiet
 * access does no more than one at the next step that is not, so most runs spend no choice on it.
 * A run goes by the earlier runs of its process, which are the same when they are replayed.
 */
#ifndef HARNESS_SCHED_SEARCH_CONTENTION_H
#define HARNESS_SCHED_SEARCH_CONTENTION_H

#include "harness/sched/turns/thread.h"

void contention_begin(bool repeats);
void contention_add_thread(const thread *added);
void contention_note_step(thread *self);
void contention_note_lock(const thread *self, const void *lock);
void contention_note_unlock(const thread *self, const void *lock);
bool holds_a_lock(const thread *self);
/* False if no other thread is known to care whether it runs before or after the coming step. */
bool may_be_contended(const thread *self);

#endif
