#include "harness/rules/pool/fixture/fixture.h"

static void end_and_watch(pool_trial *trial, int64_t watch_ns) {
    const pool_stop stop = pool_pick_stop(true);
    const pool_end end = pool_pick_end();
    lc_aside(true);
    pool_stop_by(trial, stop);
    lc_aside(false);
    pool_end_by(trial, end);
    pool_check_none_running(trial, "no task runs after destroy has returned");
    /* A task that starts from here on reports itself. */
    if (lc_target_threads() > 0) {
        lc_sleep(pool_time(watch_ns));
    }
    pool_exercised(trial);
}

static void any_state(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 0, 6);
    lc_aside(true);
    pool_submit_batch(trial);
    pool_pick_progress(trial);
    end_and_watch(trial, 10 * LC_MS);
}

/* The stop arrives while workers are between testing for it and going to sleep. */
static void going_idle(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    end_and_watch(trial, 10 * LC_MS);
}

static void slow_tasks(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    const pool_work slow = {.duration_ns = pool_pick_long_time("tasks take")};
    lc_aside(true);
    for (unsigned left = lc_shape("tasks", 1, 3); left > 0; left--) {
        pool_submit(trial, slow);
    }
    pool_pick_progress(trial);
    end_and_watch(trial, 2 * LC_SECONDS);
}

static void after_idling(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    lc_sleep(pool_pick_long_time("idle spell"));
    end_and_watch(trial, 10 * LC_MS);
}

LC_RULE(.id = "pool.destroy-is-final", .level = LC_SAFETY,
        .statement = "Destroy returns, whether the pool is fresh, idle or busy, and no task starts"
                     " or runs after it.",
        .source = "JCiP 7.2, 7.4.2",
        .reason = "Callers free what their tasks use as soon as destroy returns.",
        .mend = "Set the stop flag under the lock, wake every worker, and wait for each "
                "without a time limit.",
        .scenarios = {{.name = "any-state", .run = any_state, .effort = 150},
                      {.name = "going-idle", .run = going_idle, .effort = 150},
                      {.name = "slow-tasks", .run = slow_tasks, .effort = 10},
                      {.name = "after-idling", .run = after_idling, .effort = 5}});
