/*
 * An adapter's glue only joins lastcall to the library, so a fault there would accuse nobody's
 * code. It is what stands between lc_glue_begin and lc_glue_end, and the allocations in the static
 * functions of an adapter's file, if the library is evidently elsewhere.
 */
#ifndef HARNESS_WORKER_GLUE_H
#define HARNESS_WORKER_GLUE_H

#include "harness/sched/call.h"

/* Reads the target's debug information, if the session's rule has a use for it. */
void glue_survey(void);
void glue_note_load(void *library);
/* Stands in front of faults_offer. */
bool offer_unless_glue(offered_call *call);

#endif
