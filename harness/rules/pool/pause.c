#include "harness/rules/pool/fixture/gate.h"

static void pause_with_tasks(pool_trial *trial, bool lingers) {
    const int first = lc_count(&trial->offered);
    pool_set_paused(trial, true);
    for (unsigned left = trial->batch; left > 0; left--) {
        pool_submit(trial, (pool_work){0});
    }
    if (lingers) {
        lc_sleep(pool_time(2 * LC_SECONDS));
    }
    for (int i = first; i < lc_count(&trial->offered); i++) {
        LC_CHECK(lc_count(&trial->tasks[i].starts) == 0, "nothing starts while the pool is paused",
                 "task %d did", i + 1);
    }
    pool_exercised(trial);
}

static pool_trial *open_trial(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (trial) {
        pool_pick_history(trial);
        trial->batch = lc_shape("tasks", 1, 2);
    }
    return trial;
}

static void then_resume(void) {
    pool_trial *trial = open_trial();
    if (!trial) {
        return;
    }
    const bool lingers = lc_variant("pause lasts", "a moment|a while");
    for (unsigned left = lc_shape("pauses", 1, 2); left > 0; left--) {
        pause_with_tasks(trial, lingers);
        pool_set_paused(trial, false);
        pool_await_accepted(trial);
    }
    pool_check_capacity(trial, trial->config.workers);
    pool_end_in_passing(trial, POOL_DESTROY);
}

static void then_stop(void) {
    pool_trial *trial = open_trial();
    if (!trial) {
        return;
    }
    const bool lingers = lc_variant("pause lasts", "a moment|a while");
    const pool_stop stop = pool_pick_stop(true);
    pause_with_tasks(trial, lingers);
    pool_stop_by(trial, stop);
    /* A graceful stop may leave the pause in force. */
    if (stop == POOL_SHUTDOWN) {
        pool_set_paused(trial, false);
        pool_await_accepted(trial);
    }
    if (stop != POOL_NO_STOP) {
        pool_await_stopped(trial);
    }
    pool_end_in_passing(trial, pool_pick_end());
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "pause resume"}); }

LC_RULE(.id = "pool.pause", .level = LC_PROMISED,
        .statement = "Nothing starts while the pool is paused, and both resume and a stop still "
                     "work.",
        .source = "JCiP 8.4, JDK",
        .reason = "Tasks run during the maintenance that the pause was for, or the pool never "
                  "comes back from it.",
        .mend = "Make the pause part of the condition that workers wait on, and broadcast on "
                "resume and on a stop.",
        .needs = {.operations = "pause resume"},
        .scenarios = {{.name = "then-resume", .run = then_resume, .effort = 120},
                      {.name = "then-stop", .run = then_stop, .effort = 25},
                      LC_GENERATED(generated, .effort = 40)});
