#include "harness/rules/pool/fixture/fixture.h"

static void check_each_fate(pool_trial *trial) {
    /* Destroy may yet run or hand back what the workers left, so it has the last word. */
    const bool drained =
        !trial->may_drop &&
        (pool_await_accepted_for(trial, pool_time(30 * LC_SECONDS)) || lc_time_is_exact());
    if (drained && pool_adapter()->await_termination) {
        pool_await_termination(trial, 0);
    }
    pool_end_by(trial, POOL_DESTROY);
    if (drained || lc_promises(LC_RETURNS_DROPPED) ||
        (lc_promises(LC_DESTROY_DRAINS) && !trial->may_drop)) {
        pool_check_none_vanished(trial, "a task that races a stop is run, rejected or handed back");
    }
    FOR_EACH_TASK(task, trial) {
        LC_CHECK(task->result != LC_REJECTED || lc_count(&task->returns) == 0,
                 "a task is rejected or handed back, not both", "task %d was both", task->number);
    }
    pool_exercised(trial);
}

/* The stop comes once `head_start` further submits have begun. */
static void race(pool_trial *trial, unsigned submitters, unsigned head_start) {
    static const char *const names[] = {"submitter 1", "submitter 2", "submitter 3"};
    lc_actor *actors[COUNT_OF(names)];
    const pool_stop stop = pool_pick_stop(false);
    const int cue = lc_count(&trial->offered) + (int)head_start;
    trial->owns_breaches = true;
    for (unsigned i = 0; i < submitters && i < COUNT_OF(names); i++) {
        actors[i] = lc_spawn(names[i], pool_submit_batch, trial);
    }
    lc_await(&trial->offered, cue, "submit returns");
    pool_stop_by(trial, stop);
    pool_hurry(trial); /* so that the workers can finish and leave before a submitter goes on */
    for (unsigned i = 0; i < submitters && i < COUNT_OF(names); i++) {
        lc_join(actors[i]);
    }
    pool_check_refuses(trial);
    check_each_fate(trial);
}

/* With few workers and no backlog, the pool can end within one submit. */
static void last_task(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    trial->batch = 1;
    race(trial, 1, lc_shape("head start", 0, 1));
}

static void many_tasks(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 3);
    const unsigned submitters = lc_shape("submitters", 1, 3);
    race(trial, submitters, lc_shape("head start", 0, trial->batch));
}

/* The third submit waits for room, which it gets only after the stop. */
static void waiting_for_room(void) {
    pool_trial *trial = pool_open((lc_pool_config){.workers = 1, .capacity = 1});
    if (!trial) {
        return;
    }
    trial->batch = 3;
    trial->pace = POOL_MIXED;
    race(trial, 1, 3);
}

static void after_the_stop(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 0, 3);
    pool_submit_batch(trial);
    pool_pick_progress(trial);
    trial->owns_breaches = true;
    pool_stop_by(trial, pool_pick_stop(false));
    pool_check_refuses(trial);
    lc_settle();
    pool_check_refuses(trial);
    check_each_fate(trial);
}

LC_RULE(.id = "pool.submit-races-stop", .level = LC_PROMISED,
        .statement = "A task that races a stop is run, rejected or handed back: exactly one of "
                     "them. One that follows the stop is rejected.",
        .source = "JDK",
        .reason = "The submitter is told that its task was accepted just after the last worker "
                  "has left.",
        .mend = "Test the state and queue the task under one lock, and test it again after "
                "waiting for room.",
        .needs = {.operations = "shutdown|shutdown_now", .promises = LC_REJECTS_AFTER_SHUTDOWN},
        .scenarios = {{.name = "last-task",
                       .run = last_task,
                       .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
                       .effort = 150},
                      {.name = "many-tasks",
                       .run = many_tasks,
                       .effort = 70,
                       .needs = {.no_limits = LC_OWNER_THREAD_ONLY}},
                      {.name = "waiting-for-room",
                       .run = waiting_for_room,
                       .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
                       .effort = 40},
                      {.name = "after-the-stop", .run = after_the_stop, .effort = 15}});
