/* Cancels a task by an interrupt of the reference library. */
#ifndef TARGETS_BROKEN_TASK_KIT_INTERRUPTS_H
#define TARGETS_BROKEN_TASK_KIT_INTERRUPTS_H

#include <lastcall/task.h>

#include <lcr/thread.h>

static inline void *this_thread(void) { return lcr_thread_self(); }
static inline void interrupt(void *thread) { lcr_thread_interrupt(thread); }
static inline bool is_interrupted(void *thread) { return lcr_thread_is_interrupted(thread); }

#define CANCELLED_BY_INTERRUPT \
    .cancel = interrupt, .is_cancelled = is_interrupted, .create = this_thread

#endif
