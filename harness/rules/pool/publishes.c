#include "harness/rules/pool/fixture/fixture.h"

#define MOST_TASKS 4

static void answer_letter(lc_task *task) { lc_data_write(task->work.state); }

static void send_letters(pool_trial *trial) {
    for (unsigned i = 0; i < trial->batch; i++) {
        lc_data *const letter = lc_data_new();
        lc_data_write(letter);
        pool_submit(trial, (pool_work){.body = answer_letter, .state = letter});
    }
}

static void read_answers(pool_trial *trial) {
    FOR_EACH_TASK(task, trial) {
        if (task->work.state && pool_accepted(task) && lc_count(&task->ends) > 0) {
            lc_data_write(task->work.state);
            lc_exercised();
        }
    }
}

static void round_trip(void) {
    enum { BY_DESTROY, BY_WAIT_IDLE, BY_TERMINATION };
    const lc_pool_adapter *adapter = pool_adapter();
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    const unsigned wait =
        POOL_PICK("waits by", {"destroy", true}, {"wait_idle", adapter->wait_idle != NULL},
                  {"await_termination", adapter->shutdown && adapter->await_termination});
    pool_pick_history(trial);
    trial->batch = lc_shape("tasks", 1, MOST_TASKS);
    send_letters(trial);
    if (wait == BY_WAIT_IDLE) {
        pool_wait_idle(trial);
    } else if (wait == BY_TERMINATION) {
        pool_stop_by(trial, POOL_SHUTDOWN);
        pool_await_stopped(trial);
    } else {
        pool_close(trial);
    }
    lc_not_applicable("the pool accepted no task");
    read_answers(trial);
    if (wait != BY_DESTROY) {
        pool_close(trial);
    }
}

LC_RULE(.id = "pool.publishes", .level = LC_SAFETY,
        .statement = "What precedes submit is visible to the task, and what the task wrote is "
                     "visible after a finished wait.",
        .source = "JCiP 16.1.3, 16.2.2",
        .reason = "A task reads arguments that are half written, or its caller reads a stale "
                  "result, on some processors and some days.",
        .mend = "Hand tasks over and count them off under a lock, or with release stores and "
                "acquire loads.",
        .needs = {.race_detector = true}, .scenarios = {{.name = "round-trip", .run = round_trip}});
