/* A report made ready for people: what every format but JSON is written from. */
#ifndef REPORTS_WORDING_VIEW_H
#define REPORTS_WORDING_VIEW_H

#include "reports/model/report.h"

/*
 * Returns a copy, to be freed with report_free(), in which
 * - all text is UTF-8 without controls, and only prose and output hold newlines and tabs;
 * - no string is NULL but `known` and `stale`;
 * - results are sorted, and each has its entry in `targets` and `rules`;
 * - each finding has a witness, with `happened` and `replay` taken from the result if it lacks
 * them.
 */
report view_of(const report *source);

/* True for all but plain passes and skips. */
static inline bool needs_attention(const result *one) {
    return one->verdict > VERDICT_PASS || one->stale != NULL;
}

typedef struct result_span {
    const result *items;
    size_t count;
} result_span;

/* Returns the results from `first` on that have its target. */
result_span view_target_span(const report *view, size_t first);
/* Returns those of the span that have this rule: one for each lane. */
result_span span_of_rule(result_span span, const char *rule);

/* The sum of a target's fault coverage, as a result to be freed with result_free(). */
result span_coverage(result_span of_target);
size_t sites_failed(const fault_use *use);

typedef struct tally {
    size_t verdicts[VERDICT_COUNT];
    size_t known[VERDICT_COUNT];
    size_t stale;
    uint64_t schedules;
    uint64_t faults_fired;
    double seconds;
} tally;

tally tally_of(result_span span);
static inline result_span all_results(const report *view) {
    return (result_span){view->results, view->results_count};
}

/* In order of first appearance. The caller frees the list. */
name_list lanes_of(result_span span);
/* True if the results come from more than one lane. */
bool has_many_lanes(const report *view);

/* The threads of a witness in order of id, whether they are in `threads` or only in `timeline`. */
typedef struct thread_columns {
    unsigned *ids; /* the caller frees it */
    size_t count;
} thread_columns;

thread_columns witness_columns(const witness *run);
size_t column_of(thread_columns columns, unsigned thread);
/* Returns "" for a thread without a name. */
const char *thread_name(const witness *run, unsigned thread);

#endif
