#include "harness/rules/pool/fixture/fixture.h"

static void destroy_and_count(pool_trial *trial) {
    if (pool_adapter()->shutdown && lc_variant("stop", "none|shutdown")) {
        pool_stop_by(trial, POOL_SHUTDOWN);
    }
    pool_end_by(trial, POOL_DESTROY);
    pool_check_all_ran(trial, "destroy first runs every accepted task");
    pool_exercised(trial);
}

static void backlog(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    pool_pick_batch(trial, 1, 5);
    lc_aside(true);
    pool_in_parallel(trial, pool_pick_callers(2), pool_submit_batch);
    lc_aside(false);
    destroy_and_count(trial);
}

static void last_task(void) {
    pool_trial *trial = pool_open_with_last_task();
    if (trial) {
        destroy_and_count(trial);
    }
}

static void slow_backlog(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    const pool_work slow = pool_fragile_work(pool_pick_long_time("tasks take"));
    for (unsigned left = lc_shape("tasks", 1, 3); left > 0; left--) {
        pool_submit(trial, slow);
    }
    trial->batch = lc_variant("quick tasks behind them", "none|40") * 40;
    pool_submit_batch(trial);
    destroy_and_count(trial);
}

LC_RULE(.id = "pool.destroy-drains", .level = LC_PROMISED,
        .statement = "Every accepted task has run when destroy returns.",
        .source = "JCiP 7.2.1, 7.2.2",
        .reason = "Work that callers were told would be done is lost at every exit that finds a"
                  " backlog.",
        .mend = "Let a worker leave only when the pool is stopping and the queue is empty.",
        .needs = {.promises = LC_DESTROY_DRAINS},
        .scenarios = {{.name = "backlog", .run = backlog, .effort = 60},
                      {.name = "last-task", .run = last_task},
                      {.name = "slow-backlog", .run = slow_backlog, .effort = 4}});
