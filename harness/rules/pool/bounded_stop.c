#include "harness/rules/pool/fixture/gate.h"

#include <inttypes.h>

static int64_t limit(void) { return pool_time(10 * LC_SECONDS); }

static bool checked_stop(pool_trial *trial) {
    const int64_t began = lc_now();
    const bool terminated = pool_stop_within(trial, limit());
    const int64_t took = lc_now() - began;
    LC_CHECK(took <= 2 * limit() + 4 * LC_SECONDS || !lc_time_is_exact(),
             "stop_within ends after two timeouts at most",
             "it took %" PRId64 " s with a timeout of 10 s", took / LC_SECONDS);
    if (terminated) {
        pool_check_none_running(trial, "stop_within reports tasks that did not end");
    }
    pool_exercised(trial);
    return terminated;
}

static void tasks_in_time(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    for (unsigned left = lc_shape("tasks", 1, 4); left > 0; left--) {
        pool_submit(trial, pool_fragile_work(pool_time(LC_SECONDS)));
    }
    const bool terminated = checked_stop(trial);
    if (lc_time_is_exact()) {
        const char *expected = "tasks that end within the first wait are left to finish";
        pool_check_all_ran(trial, expected);
        FOR_EACH_TASK(task, trial) {
            LC_CHECK(!task->cut_short, expected, "task %d was interrupted", task->number);
        }
        LC_CHECK(terminated, "stop_within returns true once the pool has terminated",
                 "it returned false");
    }
    pool_close(trial);
}

static pool_gate *hold_one(pool_trial *trial, bool yields_to_interrupts) {
    pool_gate *gate = pool_new_gate(trial);
    gate->yields_to_interrupts = yields_to_interrupts;
    if (pool_gate_occupy(gate, 1) && pool_gate_make_firm(gate)) {
        return gate;
    }
    pool_gate_open(gate);
    pool_close(trial);
    return NULL;
}

static void stuck_task(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    const bool heeds = pool_adapter()->interrupted && lc_variant("task", "deaf|heeds interrupts");
    pool_gate *gate = hold_one(trial, heeds);
    if (gate) {
        const bool terminated = checked_stop(trial);
        LC_CHECK(terminated || !heeds || lc_fault_count("swallowed-interrupt") > 0 ||
                     !lc_time_is_exact(),
                 "the second phase interrupts the tasks and waits for them",
                 "stop_within returned false");
        pool_gate_open(gate);
        pool_close(trial);
    }
}

static void interrupt_soon(void *thread) {
    lc_sleep(limit() / 2);
    pool_adapter()->interrupt(thread);
}

static void interrupted_caller(void) {
    const lc_pool_adapter *adapter = pool_adapter();
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    pool_gate *gate = hold_one(trial, lc_variant("task", "deaf|heeds interrupts"));
    if (!gate) {
        return;
    }
    lc_actor *other = NULL;
    if (lc_variant("interrupt comes", "before|meanwhile")) {
        other = lc_spawn("interrupter", interrupt_soon, adapter->current_thread());
    } else {
        adapter->interrupt(adapter->current_thread());
    }
    checked_stop(trial);
    if (other) {
        lc_join(other);
    }
    LC_CHECK(adapter->interrupted(), "stop_within leaves its caller's interrupt set",
             "it cleared it");
    adapter->clear_interrupt();
    if (gate->yields_to_interrupts) {
        lc_await(&trial->ended, 1, "an interrupted stop_within still stops the pool abruptly");
    }
    pool_gate_open(gate);
    pool_close(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "stop_within"}); }

LC_RULE(.id = "pool.bounded-stop", .level = LC_PROMISED,
        .statement = "A stop that is first graceful and then abrupt ends on time despite stuck or "
                     "deaf tasks, says whether it succeeded, and restores its caller's interrupt.",
        .source = "JCiP 7.2.2, JDK",
        .reason = "One task that ignores interrupts keeps the process from exiting, until it is"
                  " killed with its other cleanup undone.",
        .mend = "Give both waits a deadline, return what the second one found, and set the "
                "interrupt status again if a wait consumed it.",
        .needs = {.operations = "stop_within", .no_limits = LC_NEEDS_WAITER},
        .scenarios = {{.name = "tasks-in-time", .run = tasks_in_time, .effort = 10},
                      {.name = "stuck-task",
                       .run = stuck_task,
                       .faults = "swallowed-interrupt",
                       .effort = 20},
                      {.name = "interrupted-caller",
                       .run = interrupted_caller,
                       .needs = {.operations = "interrupt"},
                       .effort = 15},
                      LC_GENERATED(generated, .effort = 8)});
