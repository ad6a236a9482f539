#include "harness/rules/pool/fixture/hook_calls.h"

static void await_and_look(void *argument) {
    pool_trial *trial = argument;
    pool_await_stopped(trial);
    LC_CHECK(lc_count(&trial->config.hooks->terminations_done) > 0,
             "the terminated hook is over before await_termination returns true", "it was not");
}

static void check_ran_last(const pool_trial *trial) {
    const lc_hooks *hooks = trial->config.hooks;
    LC_CHECK(lc_count(&hooks->terminations_begun) == 1, "the terminated hook runs once",
             "it ran %d times", lc_count(&hooks->terminations_begun));
    const int unfinished = lc_count(&hooks->running_at_termination) + lc_count(&trial->started) -
                           lc_count(&hooks->started_at_termination);
    LC_CHECK(unfinished == 0, "the terminated hook runs after all tasks", "%d had yet to end",
             unfinished);
    pool_exercised(trial);
}

static void at_the_end(void) {
    pool_trial *trial = pool_plan_hooked(pool_any_config(), LC_HOOK_TERMINATED);
    if (!pool_start(trial)) {
        return;
    }
    pool_pick_batch(trial, 0, 4);
    const pool_stop stop = pool_pick_stop(true);
    pool_submit_batch(trial);
    pool_stop_by(trial, stop);
    if (stop != POOL_NO_STOP && lc_variant("stopped", "once|twice")) {
        pool_stop_by(trial, stop);
    }
    if (stop != POOL_NO_STOP && pool_adapter()->await_termination) {
        pool_in_parallel(trial, pool_pick_callers(2), await_and_look);
    }
    pool_end_by(trial, POOL_DESTROY);
    check_ran_last(trial);
}

static const char *unless_hooked(void) {
    return pool_adapter()->hooks & LC_HOOK_TERMINATED
               ? NULL
               : "the adapter's `hooks` lacks LC_HOOK_TERMINATED";
}

static void generated(void) {
    const pool_trial *trial = pool_play(&(pool_theme){.has_hooks = true});
    /* A caller may still be running its own task when the pool has ended. */
    if (trial && trial->config.when_full != LC_FULL_CALLER_RUNS) {
        check_ran_last(trial);
    }
}

LC_RULE(.id = "pool.terminated-hook", .level = LC_PROMISED,
        .statement = "The terminated hook runs once, after all tasks and before any waiter wakes. "
                     "Termination completes even if it throws.",
        .source = "JCiP 8.4",
        .reason = "The hook frees what the pool used: twice, under a running task, or after the"
                  " owner has moved on.",
        .mend = "Let the one thread that moves the state to terminating run the hook, and "
                "wake the waiters from a cleanup handler after it.",
        .needs = {.unless = unless_hooked},
        .scenarios = {
            {.name = "at-the-end", .run = at_the_end, .faults = "hook-throws", .effort = 70},
            {.name = "no-thread",
             .run = at_the_end,
             .faults = "no-thread",
             .needs_fault = true,
             .effort = 8},
            LC_GENERATED(generated, .effort = 15)});
