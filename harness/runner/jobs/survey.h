/* Asks what each target is, and which rules apply to it, in each lane. */
#ifndef HARNESS_RUNNER_JOBS_SURVEY_H
#define HARNESS_RUNNER_JOBS_SURVEY_H

#include "harness/runner/jobs/settings.h"
#include "harness/runner/jobs/worker.h"
#include "reports/model/model.h"

/* One target in one lane. */
typedef struct placement {
    target *subject;
    const lane *used;
    answer description; /* its error is never bad input */
    bool is_threadless; /* a case whose first run started no thread */
    answer settled;     /* of that run, if no other is needed */
} placement;

static inline bool is_settled(const placement *place) {
    return place->settled.body != NULL || place->settled.error != NULL;
}

typedef struct survey {
    placement *items; /* by target, then by lane */
    size_t count;
} survey;

/*
 * Also gives the targets their final names and describes them in the report. Exits if an adapter
 * is unfit. Returns false if it was interrupted. `until_ms` is as in `patience`.
 */
bool survey_targets(target_list *targets, const settings *chosen, uint64_t until_ms, survey *found,
                    report *into);
void survey_free(survey *doomed);

/* Whether the rule is of the target's kind, or a process rule. `*skip` is the reason, or NULL. */
bool rule_applies(const placement *place, const char *rule, const char **skip);
/* A guess at how long its check takes, good only for comparing one target's rules. */
json_int_t rule_effort(const placement *place, const char *rule);

/* Describes the rules that have results in this shard or another, so that a merge keeps the order.
 */
void survey_describe_rules(const survey *found, const settings *chosen, report *into);

#endif
