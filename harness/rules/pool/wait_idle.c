#include "harness/rules/pool/fixture/fixture.h"

static void several_waiters(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 0, 4);
    const unsigned waiters = pool_pick_callers(3);
    for (unsigned left = lc_shape("rounds", 1, 3); left > 0; left--) {
        pool_submit_batch(trial);
        pool_in_parallel(trial, waiters, pool_check_wait_idle);
    }
    pool_exercised(trial);
    pool_close(trial);
}

static void submit_and_wait(void *trial) {
    for (int round = 0; round < 2; round++) {
        pool_submit_batch(trial);
        pool_check_wait_idle(trial);
    }
}

static void beside_submitters(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 2);
    pool_in_parallel(trial, pool_pick_callers(3), submit_and_wait);
    pool_exercised(trial);
    pool_close(trial);
}

static void slow_task(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    pool_submit(trial, (pool_work){.duration_ns = pool_pick_long_time("task takes")});
    pool_submit(trial, (pool_work){0});
    pool_check_wait_idle(trial);
    pool_exercised(trial);
    pool_close(trial);
}

static void during_shutdown(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 4);
    pool_submit_batch(trial);
    lc_actor *waiter =
        pool_pick_callers(2) > 1 ? lc_spawn("waiter", pool_check_wait_idle, trial) : NULL;
    pool_stop_by(trial, POOL_SHUTDOWN);
    pool_check_wait_idle(trial);
    if (waiter) {
        lc_join(waiter);
    }
    pool_exercised(trial);
    pool_close(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "wait_idle cancel"}); }

LC_RULE(.id = "pool.wait-idle", .level = LC_PROMISED,
        .statement = "wait_idle returns for every waiter, only when the accepted tasks have ended,"
                     " and does so each time it is used.",
        .source = "JCiP 5.5, 14.2",
        .reason = "A caller reads results that are not there yet, or waits for ever for work "
                  "that is done.",
        .mend = "Count a task from its acceptance to its end under one lock, wait in a loop, "
                "and broadcast when the count reaches zero.",
        .needs = {.operations = "wait_idle"},
        .scenarios = {{.name = "several-waiters", .run = several_waiters},
                      {.name = "beside-submitters", .run = beside_submitters},
                      {.name = "slow-task", .run = slow_task, .effort = 2},
                      {.name = "during-shutdown",
                       .run = during_shutdown,
                       .needs = {.operations = "shutdown"},
                       .effort = 30},
                      LC_GENERATED(generated, .effort = 80)});
