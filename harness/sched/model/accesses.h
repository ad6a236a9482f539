/* Makes each memory access of an instrumented target a place to switch. */
#ifndef HARNESS_SCHED_MODEL_ACCESSES_H
#define HARNESS_SCHED_MODEL_ACCESSES_H

#include "harness/sched/turns/thread.h"

void accesses_add_thread(const thread *added);
void before_access(step_kind kind, const volatile void *address, const void *site);

/*
 * Neither detector understands a fence. So in a target that has one every atomic read acquires,
 * and a thread's atomic writes release once it has passed a fence that does.
 */
int order_for_detector(step_kind kind, int order);
void note_fence(int order);

#endif
