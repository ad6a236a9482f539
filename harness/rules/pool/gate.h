/*
 * A gate holds the workers that run its tasks.
 *
 * A new gate is loose: if a call of the scenario blocks behind the held workers, they give way
 * after a while. Make it firm once no call that may lawfully block is left.
 */
#ifndef HARNESS_RULES_POOL_GATE_H
#define HARNESS_RULES_POOL_GATE_H

#include "harness/rules/pool/fixture.h"

typedef struct pool_gate {
    pool_trial *trial;
    bool yields_to_interrupts; /* set before its first task */
    int accepted;              /* the scenario's thread only */
    lc_counter passed;         /* tasks that a caller ran, which are never held */
    lc_counter held;
    lc_counter firmness;
    lc_counter opened;
} pool_gate;

pool_gate *pool_new_gate(pool_trial *trial);
/* Submits one task that waits at the gate. */
lc_task *pool_gate_submit(pool_gate *gate);
lc_task *pool_gate_submit_timed(pool_gate *gate, int64_t timeout_ns);
/* Accepted tasks that are held or will be, given workers enough. */
unsigned pool_gate_load(const pool_gate *gate);
/* Submits until so many workers are held. False if the pool will not take the tasks. */
bool pool_gate_fill(pool_gate *gate, unsigned workers);
/* The same as set-up, aside from the rule. */
bool pool_gate_occupy(pool_gate *gate, unsigned workers);
/* False if a worker has given way, so that the run proves nothing. */
bool pool_gate_make_firm(pool_gate *gate);
void pool_gate_open(pool_gate *gate);

/* So many tasks can run at once, or one if the pool may serialise. False if it did not come up. */
bool pool_check_capacity(pool_trial *trial, unsigned workers);

#endif
