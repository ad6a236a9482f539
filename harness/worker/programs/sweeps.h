/* What a planner does differently for a whole program. */
#ifndef HARNESS_WORKER_PROGRAMS_SWEEPS_H
#define HARNESS_WORKER_PROGRAMS_SWEEPS_H

#include "harness/worker/planner.h"

/* Has the parts of a search take turns at the places of a long sweep that was just counted. */
void share_sweep(const search_limits *limits, phase *now, unsigned forms, uint32_t longest);
/* Completes a planned run's arms of stop-signal, and gives one to a run that would never end. */
void plan_stop_signal(phase *now, run_spec *spec);
/* Whether the run might never end without this arm. At step 0 it only waits for idleness. */
bool ends_a_daemon(const fault_arm *arm);
/* Whether that is all that struck in the latest run. */
bool was_only_stopped_when_idle(void);
/* Learns from a run, before its sweep moves on. */
void note_stop_signal(phase *now, const run_outcome *outcome);
/* In what way the sweeps left places out, or NULL. The text lasts until the next call. */
const char *shortfall_of_sweeps(const planner *plan);

#endif
