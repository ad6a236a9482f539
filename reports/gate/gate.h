/* Decides what in a report is unexpected, and so the exit status. */
#ifndef REPORTS_GATE_GATE_H
#define REPORTS_GATE_GATE_H

#include "reports/gate/baseline.h"
#include "reports/model/defects.h"

typedef enum gate_status { GATE_CLEAR = 0, GATE_UNEXPECTED = 1, GATE_NO_VERDICT = 3 } gate_status;

/*
 * Sets `known` and `stale` on every result afresh. Call it when `run` is filled in, before writing.
 * An entry holds across lanes, so all lanes of a target and rule belong in one shard.
 */
void gate_apply_baseline(report *run, const baseline *known);
/* Sets only `known`, for a result that is printed while the run goes on. */
void gate_mark_known(result *one, const baseline *known);

/* After a merge, clears `stale` where another run still has the finding. */
void gate_review_stale(report *merged);

/* What one result alone would make the exit status. */
gate_status gate_result_status(const result *one, bool strict);
/* True if the defect fails the run. */
bool gate_refuses(const defect *one, bool strict);
/* Heeds `run.strict` and `run.complete`. GATE_UNEXPECTED outranks GATE_NO_VERDICT. */
gate_status gate_exit_status(const report *run);

#endif
