#include "harness/rules/pool/fixture/gate.h"

static void check_all_meet(pool_trial *trial) {
    if (pool_check_capacity(trial, trial->config.workers) && trial->config.workers > 1) {
        lc_exercised();
    } else {
        lc_not_applicable("the pool did not take a task for each of several workers");
    }
}

static void rendezvous(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    for (unsigned left = lc_shape("rounds", 1, 2); left > 0; left--) {
        check_all_meet(trial);
    }
    pool_close(trial);
}

static void after_idling(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(2, 4));
    if (!trial) {
        return;
    }
    check_all_meet(trial);
    lc_sleep(pool_pick_long_time("idle spell"));
    check_all_meet(trial);
    pool_close(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "submit burst"}); }

LC_RULE(.id = "pool.uses-workers", .level = LC_SAFETY,
        .statement = "As many tasks as there are workers can run at once.",
        .source = "JCiP 8.1.1, 8.2",
        .reason = "Tasks that depend on each other deadlock, and the others queue behind one "
                  "busy worker while the rest sleep.",
        .mend = "Wake or start a worker for every task, not only when the queue was empty, "
                "and run tasks outside the lock.",
        .needs = {.no_limits = LC_MAY_SERIALISE | LC_NEEDS_WAITER},
        .scenarios = {{.name = "rendezvous", .run = rendezvous},
                      {.name = "after-idling", .run = after_idling, .effort = 5},
                      LC_GENERATED(generated, .effort = 30)});
