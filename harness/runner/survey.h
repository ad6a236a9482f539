/* Asks what each target is, and which rules apply to it, in each lane. */
#ifndef HARNESS_RUNNER_SURVEY_H
#define HARNESS_RUNNER_SURVEY_H

#include "harness/runner/settings.h"
#include "harness/runner/worker.h"
#include "reports/model.h"

/* One target in one lane. */
typedef struct placement {
    target *subject;
    const lane *used;
    answer description; /* its error is never bad input */
} placement;

typedef struct survey {
    placement *items; /* by target, then by lane */
    size_t count;
} survey;

/*
 * Also gives the targets their final names and describes them in the report. Exits if an adapter
 * is unfit. Returns false if it was interrupted.
 */
bool survey_targets(target_list *targets, const settings *chosen, survey *found, report *into);
void survey_free(survey *doomed);

/* Describes the rules that have results. */
void report_describe_rules(report *into);

#endif
