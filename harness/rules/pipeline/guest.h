/* What the producers, jobs and page visits of a pipeline's scenarios have in common. */
#ifndef HARNESS_RULES_PIPELINE_GUEST_H
#define HARNESS_RULES_PIPELINE_GUEST_H

#include "harness/rules/scenario.h"

#include <lastcall/pipeline.h>

static inline const lc_pipeline_adapter *pipeline_ops(void) { return lc_adapter(); }

static inline unsigned pipeline_throw_form(void) {
    return lc_fault_armed("task-throws") ? lc_throw_form(pipeline_ops()->throws | LC_THROW_ERROR)
                                         : LC_THROW_ERROR;
}

static inline void pipeline_may_swallow_interrupt(const char *where) {
    if (pipeline_ops()->clear_interrupt && lc_fault("swallowed-interrupt", where)) {
        pipeline_ops()->clear_interrupt();
    }
}

#endif
