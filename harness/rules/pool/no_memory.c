#include "harness/rules/pool/fixture/fixture.h"

static void whole_life(void) {
    pool_live_through_faults(pool_plan(pool_any_config(), POOL_USUAL_ROOM));
}

static void resizing(void) { pool_resize_through_faults(); }

/* A queue that grows by doubling asks for memory only once the backlog is long. */
static void long_backlog(void) {
    lc_faults_enabled(false);
    pool_trial *trial = pool_open(pool_unbounded_config(1, 1));
    if (!trial) {
        return;
    }
    trial->owns_breaches = true;
    pool_submit(trial, pool_brief_work());
    lc_faults_enabled(true);
    trial->batch = 70;
    pool_submit_batch(trial);
    pool_await_accepted(trial);
    lc_faults_enabled(false);
    pool_check_working(trial);
    if (pool_adapter()->wait_idle) {
        pool_check_wait_idle(trial);
    }
    pool_exercised(trial);
    pool_end_in_passing(trial, POOL_DESTROY);
}

static void generated(void) { pool_check_history(&(pool_theme){0}); }

LC_RULE(.id = "pool.no-memory", .level = LC_SAFETY,
        .statement = "A failed allocation, on any thread, gives an error or a working pool, and no"
                     " threads are left behind an error.",
        .source = "JCiP 6.1.3, 7.3",
        .reason = "One failed allocation leaves a lock held or a count wrong, and the pool is "
                  "stuck long after memory is back.",
        .mend = "Allocate before taking the lock or changing state, and let stopping and "
                "freeing need no memory.",
        .needs = {.no_limits = LC_ABORTS_ON_NO_MEMORY},
        .scenarios = {
            {.name = "whole-life",
             .run = whole_life,
             .faults = "no-memory",
             .needs_fault = true,
             .effort = 200},
            {.name = "resizing",
             .run = resizing,
             .needs = {.operations = "resize"},
             .faults = "no-memory",
             .needs_fault = true,
             .effort = 50},
            {.name = "long-backlog",
             .run = long_backlog,
             .faults = "no-memory",
             .needs_fault = true,
             .effort = 3},
            LC_GENERATED(generated, .faults = "no-memory", .needs_fault = true, .effort = 25)});
