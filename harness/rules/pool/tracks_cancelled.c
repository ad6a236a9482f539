#include "harness/rules/pool/fixture/gate.h"

static void check_listed(pool_trial *trial) {
    lc_not_applicable("the stop cut no task short");
    FOR_EACH_TASK(task, trial) {
        if (lc_count(&task->ends) > 0 && task->cut_short && !task->is_withdrawn) {
            LC_CHECK(pool_adapter()->was_cut_short(trial->handle, task),
                     "every task that the stop cut short is listed", "task %d is not",
                     task->number);
            lc_exercised();
        }
    }
}

static void stop_and_list(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    pool_gate *gate = pool_new_gate(trial);
    gate->yields_to_interrupts = true;
    lc_aside(true);
    for (unsigned left = lc_shape("tasks", 1, 4); left > 0; left--) {
        pool_gate_submit(gate);
    }
    if (lc_variant("work", "just submitted|under way")) {
        lc_settle();
    }
    pool_gate_make_firm(gate);
    pool_stop_by(trial, POOL_SHUTDOWN_NOW);
    pool_await_stopped(trial);
    lc_aside(false);
    check_listed(trial);
    pool_close(trial);
}

static void check_if_stopped(pool_trial *trial) {
    if (trial->may_drop && !trial->paused && trial->resized_to == 0) {
        pool_await_stopped(trial);
        check_listed(trial);
    }
}

static void generated(void) {
    pool_play(&(pool_theme){.focus = "shutdown_now", .before_end = check_if_stopped});
}

LC_RULE(.id = "pool.tracks-cancelled", .level = LC_PROMISED,
        .statement = "Every task that an abrupt stop cut short is listed after termination. The "
                     "list may hold finished ones too.",
        .source = "JCiP 7.2.5",
        .reason = "Work that was begun and not finished is neither in the handed-back queue nor"
                  " done, so a restart misses it.",
        .mend = "After each task, under a lock, list it if the pool is stopping and its "
                "thread is interrupted.",
        .needs = {.operations = "was_cut_short shutdown_now await_termination interrupted"},
        .scenarios = {{.name = "stop-and-list", .run = stop_and_list, .effort = 50},
                      LC_GENERATED(generated, .effort = 10)});
