/* Turns the answers of the worker into the results that a report shows. */
#ifndef HARNESS_RUNNER_JOBS_FINDINGS_H
#define HARNESS_RUNNER_JOBS_FINDINGS_H

#include "harness/runner/jobs/plan.h"

/* Fills in what a result says of its target and lane. */
void finding_place(result *one, const placement *place);
/* Reads one result and adds its target and replay commands. The caller frees `*error`. */
bool finding_read(const json_t *value, const placement *place, const settings *chosen, result *out,
                  char **error);

/* Adds to `into` the results of one job that are to be reported. An error is `inconclusive`. */
void findings_of_job(const job *done, const answer *given, const settings *chosen, report *into);

/*
 * Moves the results of one placement's jobs, merged in `gathered`, into the report in the order of
 * the rules, and adds the skips. `whole` says that none of its jobs is missing.
 */
void findings_of_placement(const placement *place, report *gathered, bool whole,
                           const settings *chosen, report *into);

#endif
