/* Merges results, so that the parts of a run give the verdicts of the whole. */
#ifndef REPORTS_MODEL_MERGE_H
#define REPORTS_MODEL_MERGE_H

#include "reports/model/model.h"

/*
 * Merges a later result of the same target, rule and lane, and frees it. The worst verdict wins,
 * and of equals the earlier keeps its message. The first witness of each defect is kept. Counts
 * add up, except that a finding keeps the schedules made up to it.
 */
void result_merge(result *into, result *later);

/* Adds only the fault coverage of `more`. */
void result_add_coverage(result *into, const result *more);

/* True if they have the same target, rule and lane. */
bool results_are_alike(const result *left, const result *right);

/* Moves `addition` into the report, merging it if its like is there. Returns where it now is. */
result *report_merge_result(report *into, result *addition);

#endif
