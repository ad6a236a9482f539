#include "harness/rules/pool/gate.h"

/* Workers that give way add 1 to `firmness` and the scenario adds FIRM, so one add decides. */
#define FIRM 1024

static bool stands_firm(pool_gate *gate) {
    const int64_t patience = lc_controlled() ? 10 * LC_SECONDS : 50 * LC_MS;
    return lc_await_for(&gate->firmness, FIRM, patience) || lc_add(&gate->firmness, 1) > FIRM;
}

static void wait_for_interrupt(pool_gate *gate, lc_task *task) {
    const lc_pool_adapter *adapter = pool_adapter();
    const int64_t longest_pause = pool_time(LC_SECONDS);
    int64_t pause = pool_time(LC_MS);
    lc_expect("a running task is interrupted");
    while (!adapter->interrupted()) {
        if (lc_await_for(&gate->opened, 1, pause)) {
            lc_expect(NULL);
            return;
        }
        pause = pause * 4 < longest_pause ? pause * 4 : longest_pause;
    }
    lc_expect(NULL);
    lc_note("task %d sees an interrupt", task->number);
    task->cut_short = true;
    if (adapter->clear_interrupt && lc_fault("swallowed-interrupt", "a task")) {
        adapter->clear_interrupt();
        lc_sleep(pool_time(LC_SECONDS));
    }
}

static void wait_at_gate(lc_task *task) {
    pool_gate *gate = task->work.state;
    if (!task->on_worker) {
        lc_add(&gate->passed, 1);
        return;
    }
    lc_await(&task->answered, 1, NULL);
    if (!pool_accepted(task)) {
        return;
    }
    lc_add(&gate->held, 1);
    if (!stands_firm(gate)) {
        return;
    }
    if (gate->yields_to_interrupts) {
        wait_for_interrupt(gate, task);
    } else {
        lc_await(&gate->opened, 1, NULL);
    }
}

pool_gate *pool_new_gate(pool_trial *trial) {
    pool_gate *gate = lc_new(sizeof *gate);
    gate->trial = trial;
    return gate;
}

lc_task *pool_gate_submit_timed(pool_gate *gate, int64_t timeout_ns) {
    const pool_work work = {.body = wait_at_gate, .state = gate, .timeout_ns = timeout_ns};
    lc_task *task = pool_submit(gate->trial, work);
    gate->accepted += pool_accepted(task);
    return task;
}

lc_task *pool_gate_submit(pool_gate *gate) { return pool_gate_submit_timed(gate, 0); }

unsigned pool_gate_load(const pool_gate *gate) {
    const int load = gate->accepted - lc_count(&gate->passed);
    return load > 0 ? (unsigned)load : 0;
}

bool pool_gate_fill(pool_gate *gate, unsigned workers) {
    int64_t waited = 0;
    while (pool_gate_load(gate) < workers) {
        const unsigned before = pool_gate_load(gate);
        pool_gate_submit(gate);
        if (pool_gate_load(gate) > before) {
            waited = 0;
        } else if (!pool_be_patient(&waited)) {
            return false;
        }
    }
    lc_await(&gate->held, (int)workers,
             workers == 1 ? "an accepted task starts" : "as many tasks as workers run at once");
    return true;
}

bool pool_gate_occupy(pool_gate *gate, unsigned workers) {
    lc_aside(true);
    const bool filled = pool_gate_fill(gate, workers);
    lc_aside(false);
    if (!filled) {
        lc_not_applicable("the pool did not take a task for each worker");
    }
    return filled;
}

bool pool_gate_make_firm(pool_gate *gate) {
    if (lc_add(&gate->firmness, FIRM) % FIRM == 0) {
        return true;
    }
    lc_not_applicable("the pool's calls block while its workers are busy");
    return false;
}

void pool_gate_open(pool_gate *gate) {
    lc_note("the held tasks may end");
    lc_add(&gate->opened, 1);
    lc_add(&gate->firmness, FIRM);
}

bool pool_check_capacity(pool_trial *trial, unsigned workers) {
    if (workers == 1 || lc_limited(LC_MAY_SERIALISE | LC_NEEDS_WAITER)) {
        pool_check_working(trial);
        return lc_count(&trial->accepted) > 0;
    }
    pool_gate *gate = pool_new_gate(trial);
    pool_gate_make_firm(gate);
    const bool filled = pool_gate_fill(gate, workers);
    LC_CHECK(filled || lc_count(&trial->accepted) == 0 || !lc_time_is_exact(),
             "as many tasks as workers run at once",
             "with %d of %u workers busy, no further task was given to a worker",
             lc_count(&gate->held), workers);
    pool_gate_open(gate);
    pool_await_accepted(trial);
    return filled;
}
