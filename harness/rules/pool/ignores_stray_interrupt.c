#include "harness/rules/pool/fixture/gate.h"

typedef struct worker_handle {
    void *thread;
} worker_handle;

static void note_thread(lc_task *task) {
    worker_handle *worker = task->work.state;
    if (task->on_worker) {
        worker->thread = pool_adapter()->current_thread();
        lc_release(worker);
    }
}

static void leave_interrupted(lc_task *task) {
    if (task->on_worker && lc_fault("stray-interrupt", "the end of a task")) {
        pool_adapter()->interrupt(pool_adapter()->current_thread());
    }
}

static void expect_clear(lc_task *task) {
    LC_CHECK(!pool_adapter()->interrupted(), "a task starts with its interrupt status clear",
             "task %d found an interrupt that was not meant for it", task->number);
}

static void check_unharmed(pool_trial *trial) {
    pool_work wary = pool_brief_work();
    wary.body = expect_clear;
    trial->owns_breaches = true;
    for (unsigned i = 0; i < trial->config.workers; i++) {
        pool_submit(trial, wary);
    }
    pool_await_accepted(trial);
    pool_check_capacity(trial, trial->config.workers);
    pool_exercised(trial);
    pool_close(trial);
}

static void idle_worker(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    worker_handle *worker = lc_new(sizeof *worker);
    lc_aside(true);
    pool_submit(trial, (pool_work){.body = note_thread, .state = worker});
    pool_await_accepted(trial);
    lc_aside(false);
    if (lc_variant("worker", "going idle|idle")) {
        lc_settle();
    }
    lc_acquire(worker);
    if (worker->thread && lc_fault("stray-interrupt", "an idle worker")) {
        pool_adapter()->interrupt(worker->thread);
    }
    check_unharmed(trial);
}

static void left_by_a_task(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    pool_submit(trial, (pool_work){.body = leave_interrupted});
    check_unharmed(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){0}); }

LC_RULE(.id = "pool.ignores-stray-interrupt", .level = LC_PROMISED,
        .statement = "An idle worker survives an interrupt that is not a stop, and the next task "
                     "starts with its status clear.",
        .source = "JCiP 7.1.2, JDK",
        .reason = "A late cancel, meant for a task that has ended, shrinks the pool or cancels "
                  "an innocent task.",
        .mend = "On an interrupt, look at the state of the pool and go on if it runs. Clear "
                "the status before each task unless it is stopping.",
        .needs = {.operations = "interrupt"},
        .scenarios = {{.name = "idle-worker",
                       .run = idle_worker,
                       .faults = "stray-interrupt",
                       .needs_fault = true,
                       .effort = 25},
                      {.name = "left-by-a-task",
                       .run = left_by_a_task,
                       .faults = "stray-interrupt",
                       .needs_fault = true,
                       .effort = 25},
                      LC_GENERATED(generated, .faults = "stray-interrupt", .needs_fault = true,
                                   .effort = 8)});
