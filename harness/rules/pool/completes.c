#include "harness/rules/pool/fixture/fixture.h"

/* The completions themselves report one that comes twice, too early or too late. */
static void check_none_missing(const pool_trial *trial) {
    FOR_EACH_TASK(task, trial) {
        const bool is_due = pool_accepted(task) && lc_count(&task->ends) > 0 && !task->threw &&
                            !task->is_withdrawn && !trial->may_drop;
        LC_CHECK(!is_due || lc_count(&task->completions) > 0,
                 "a task that has run is completed by the time that destroy returns",
                 "task %d was not", task->number);
    }
    pool_exercised(trial);
}

static void each_task(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 4);
    pool_submit_batch(trial);
    pool_close(trial);
    check_none_missing(trial);
}

static void generated(void) {
    const pool_trial *trial =
        pool_play(&(pool_theme){.focus = pool_adapter()->cancel ? "cancel" : NULL});
    if (trial) {
        check_none_missing(trial);
    }
}

LC_RULE(.id = "pool.completes", .level = LC_PROMISED,
        .statement = "A task that has run gets one completion callback, after its end. None runs "
                     "once cancel has said that the task is over, or after destroy.",
        .source = "JCiP 6.3.5, 9.3.3",
        .reason = "The owner frees what the callback uses as soon as it has cancelled the task, or "
                  "waits for a callback that never comes.",
        .mend = "Let cancel take a pending completion away, or wait for it, under the lock that "
                "hands completions out. Deliver the rest in destroy.",
        .needs = {.promises = LC_COMPLETES},
        .scenarios = {{.name = "each-task", .run = each_task, .effort = 20},
                      LC_GENERATED(generated, .effort = 40)});
