/* Builds the targets, runs their jobs in parallel, and fills in a report. */
#ifndef HARNESS_RUNNER_JOBS_AUDIT_H
#define HARNESS_RUNNER_JOBS_AUDIT_H

#include "harness/runner/jobs/settings.h"
#include "harness/runner/targets/target.h"
#include "reports/model/model.h"

/* Hears the final results of each target and lane, in an order that does not depend on the number
 * of jobs. */
typedef struct listener {
    void (*on_results)(void *context, result *items, size_t count); /* may be NULL */
    void *context;
} listener;

/*
 * Fills in the targets, rules and results, `run.plan` and `run.complete`. Bad input ends lastcall.
 * Returns false if no shard has anything to run.
 */
bool audit_run(target_list *targets, const settings *chosen, listener told, report *into);

#endif
