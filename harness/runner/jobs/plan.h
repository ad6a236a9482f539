/* Splits a run into jobs. A job checks one rule of one target in one lane. */
#ifndef HARNESS_RUNNER_JOBS_PLAN_H
#define HARNESS_RUNNER_JOBS_PLAN_H

#include "harness/runner/jobs/survey.h"

typedef struct job {
    const placement *place;
    const char *rule;
    unsigned part; /* a program's schedules are split into parts */
    unsigned parts;
    uint64_t schedules; /* of this job, for each scenario; 0 for the default budget */
} job;

typedef struct plan {
    job *jobs; /* this shard's, in the order of the survey */
    size_t count;
    bool any_rule_applies; /* some selected rule is of some target's kind */
    bool any_job;          /* in any shard */
    char *identity;        /* equal in all shards of one run */
} plan;

plan plan_make(const survey *found, const settings *chosen);
void plan_free(plan *doomed);

/* Whether this shard answers for the rule. It depends on no other target, rule or lane. */
bool shard_owns(const settings *chosen, const target *subject, const char *rule, unsigned part);

#endif
