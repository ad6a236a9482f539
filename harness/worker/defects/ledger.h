/* What one check has found: a result for each rule, with one witness for each defect. */
#ifndef HARNESS_WORKER_DEFECTS_LEDGER_H
#define HARNESS_WORKER_DEFECTS_LEDGER_H

#include "harness/worker/defects/blame.h"

#include <jansson.h>

/* The ledger is a JSON object of results, by the ids of their rules. */

/* Whether it would gain anything from these witnesses. */
bool ledger_lacks(const json_t *ledger, blame blamed, const json_t *witnesses);
bool ledger_has_without_fault(const json_t *ledger, const char *defect);
void ledger_enter(json_t *ledger, blame blamed, const json_t *witnesses);
/* Leaves a rule that has failed as it is. */
void ledger_doubt(json_t *ledger, blame blamed, const char *message);

json_t *new_result(const lc_rule *rule, const char *verdict, const char *message);
/* Adds the numbers of runs and faults so far, and returns it. */
json_t *with_counts(json_t *result);

#endif
