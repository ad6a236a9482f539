/* Gives each case of a suite a first run, which shows whether there is anything to search. */
#ifndef HARNESS_RUNNER_JOBS_SCOUT_H
#define HARNESS_RUNNER_JOBS_SCOUT_H

#include "harness/runner/jobs/survey.h"

/*
 * Sets `is_threadless` and `settled` of the placements, and has those that are skipped skip all
 * rules. Every shard scouts all cases, since their plans must agree. Returns false if it was
 * interrupted. `until_ms` is as in `patience`.
 */
bool scout_cases(survey *found, const settings *chosen, uint64_t until_ms);

#endif
