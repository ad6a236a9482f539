/* The supervisor's side of a program's processes. */
#ifndef HARNESS_WORKER_TREE_H
#define HARNESS_WORKER_TREE_H

#include "harness/worker/spec.h"

/* `played` is NULL in a search. */
void tree_begin_run(const script *played);
/* Whether processes under the scheduler go on though the first has ended. */
bool tree_lingers(void);
void tree_reap_orphan(void);

/* Makes a child's bad end the run's failure, if it is the likely cause or was not to be expected.
 */
void judge_children(void);
/* For the message of a pass. It is empty unless a child crashed in one. */
const char *note_of_borne_crashes(void);

#endif
