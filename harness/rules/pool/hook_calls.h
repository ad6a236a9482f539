/* The hooks that scenarios install in a pool, and what they saw. */
#ifndef HARNESS_RULES_POOL_HOOK_CALLS_H
#define HARNESS_RULES_POOL_HOOK_CALLS_H

#include "harness/rules/pool/fixture.h"

/* Plain fields are set before the pool is made. */
struct lc_hooks {
    pool_trial *trial;
    unsigned fragile;    /* the hooks that are points of the fault hook-throws */
    unsigned throw_form; /* zero if the pool survives no throw from a hook */

    lc_counter threads_made;
    lc_counter failed_worker_starts;
    lc_counter uncaught;
    lc_counter terminations_begun;
    lc_counter terminations_done;
    lc_counter running_at_termination;
    lc_counter started_at_termination;
};

/* Like pool_plan. It installs hooks if the pool has any. */
pool_trial *pool_plan_hooked(lc_pool_config config, unsigned fragile);
/* Reasons to skip, for `unless`. */
const char *pool_unless_tasks_may_throw(void);
const char *pool_unless_hooks_may_throw(void);

#endif
