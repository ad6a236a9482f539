/* A fault or a rule is charged with a failure only if the failure needs it. */
#ifndef HARNESS_WORKER_DEFECTS_BLAME_H
#define HARNESS_WORKER_DEFECTS_BLAME_H

#include "harness/worker/session.h"

/* The rules that a failure counts against. Either may be NULL, but not both. */
typedef struct blame {
    const lc_rule *own;   /* the rule whose scenario it is */
    const lc_rule *other; /* a process rule, or the one that states a shared check */
} blame;

blame latest_blame(void);

void remove_arm(fault_plan *faults, unsigned arm);
/*
 * Drops from the script each fault that its failure can do without. Returns whether the failure
 * also needs a rare schedule, in which case a fault that stays may yet be innocent.
 */
bool drop_needless_faults(script *found);
/*
 * Looks for the symptom in the scenarios of its own rule, with no call that fails. If it is there,
 * that run becomes the script and that rule the session's.
 */
bool find_in_own_rule(script *found, const lc_symptom *symptom);

#endif
