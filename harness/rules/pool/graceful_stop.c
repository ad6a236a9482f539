#include "harness/rules/pool/fixture/fixture.h"

static void stop_and_await(pool_trial *trial) {
    trial->owns_breaches = true;
    pool_stop_by(trial, POOL_SHUTDOWN);
    pool_await_accepted(trial);
    FOR_EACH_TASK(task, trial) {
        LC_CHECK(!pool_accepted(task) || !task->cut_short, "a graceful stop interrupts no task",
                 "task %d was interrupted", task->number);
    }
    pool_exercised(trial);
    pool_close(trial);
}

static void backlog(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    pool_pick_batch(trial, 1, 5);
    lc_aside(true);
    pool_submit_batch(trial);
    lc_aside(false);
    stop_and_await(trial);
}

static void last_task(void) {
    pool_trial *trial = pool_open_with_last_task();
    if (trial) {
        stop_and_await(trial);
    }
}

static void stop_amid(int64_t duration_ns) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    for (unsigned left = lc_shape("tasks", 1, 3); left > 0; left--) {
        pool_submit(trial, pool_fragile_work(duration_ns));
    }
    if (lc_variant("work", "just submitted|under way")) {
        lc_await_for(&trial->started, 1, duration_ns);
    }
    stop_and_await(trial);
}

static void running_tasks(void) { stop_amid(pool_brief_work().duration_ns); }

static void slow_tasks(void) { stop_amid(pool_pick_long_time("tasks take")); }

LC_RULE(.id = "pool.graceful-stop", .level = LC_PROMISED,
        .statement = "After shutdown, all accepted work finishes, uninterrupted.",
        .source = "JCiP 6.2.4, 7.2.2",
        .reason = "An owner who chose the slow, safe stop still loses queued work or has it "
                  "broken off half done.",
        .mend = "Let workers leave only once the queue is empty, and wake idle workers "
                "without interrupting busy ones.",
        .needs = {.operations = "shutdown"},
        .scenarios = {{.name = "backlog", .run = backlog, .effort = 50},
                      {.name = "last-task", .run = last_task},
                      {.name = "running-tasks", .run = running_tasks, .effort = 30},
                      {.name = "slow-tasks", .run = slow_tasks, .effort = 3}});
