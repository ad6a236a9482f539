/* Cancels a task by an interrupt of the reference library. */
#ifndef TARGETS_ADAPTERS_REFERENCE_TASK_GLUE_H
#define TARGETS_ADAPTERS_REFERENCE_TASK_GLUE_H

#include <lastcall/task.h>

#include <lcr/thread.h>

static inline void *this_thread(void) { return lcr_thread_self(); }
static inline void interrupt(void *thread) { lcr_thread_interrupt(thread); }
static inline bool is_interrupted(void *thread) { return lcr_thread_is_interrupted(thread); }

static inline lc_task_result task_result(lcr_status status) {
    if (status == LCR_INTERRUPTED) {
        lc_task_saw_cancel();
        return LC_TASK_CANCELLED;
    }
    return status == LCR_OK ? LC_TASK_DONE : LC_TASK_FAILED;
}

#define CANCELLED_BY_INTERRUPT \
    .cancel = interrupt, .is_cancelled = is_interrupted, .create = this_thread

#endif
