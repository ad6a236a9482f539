/* The request that has a worker do a job, and what in its answer ends the search. */
#ifndef HARNESS_RUNNER_JOBS_CHECK_H
#define HARNESS_RUNNER_JOBS_CHECK_H

#include "harness/runner/jobs/plan.h"

json_t *check_request(const job *next, const settings *chosen);

/* True if the worker is to return at the first defect that the baseline does not name. */
bool check_ends_at_first(const job *next, const settings *chosen);
/* True if --fail-fast stops at one of these results. Marks those that are known. */
bool check_stops_the_run(report *of_job, const settings *chosen);

#endif
