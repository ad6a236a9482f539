#include "harness/rules/pool/fixture/gate.h"
#include "harness/rules/pool/fixture/hook_calls.h"

static pool_trial *open_throwing(void) {
    pool_trial *trial = pool_plan_hooked(pool_any_config(), 0);
    pool_pick_throw_form(trial);
    pool_pick_batch(trial, 1, 4);
    trial->owns_breaches = true;
    return pool_start(trial) ? trial : NULL;
}

static void conclude(pool_trial *trial) {
    const int thrown = lc_count(&trial->thrown);
    if (pool_adapter()->hooks & LC_HOOK_UNCAUGHT) {
        lc_counter *reports = &trial->config.hooks->uncaught;
        lc_await(reports, thrown, "each throw reaches the uncaught handler");
        LC_CHECK(lc_count(reports) == thrown, "each throw is reported once",
                 "%d throws gave %d reports", thrown, lc_count(reports));
    }
    if (thrown > 0) {
        lc_exercised();
    }
}

static void live_pool(void) {
    pool_trial *trial = open_throwing();
    if (!trial) {
        return;
    }
    pool_submit_batch(trial);
    pool_await_accepted(trial);
    if (pool_adapter()->wait_idle) {
        pool_wait_idle(trial);
    }
    lc_faults_enabled(false);
    pool_check_capacity(trial, trial->config.workers);
    pool_end_in_passing(trial, POOL_DESTROY);
    conclude(trial);
}

static void during_drain(void) {
    pool_trial *trial = open_throwing();
    if (!trial) {
        return;
    }
    pool_submit_batch(trial);
    if (pool_adapter()->shutdown) {
        pool_stop_by(trial, POOL_SHUTDOWN);
        pool_await_accepted(trial);
        pool_await_stopped(trial);
    }
    pool_end_in_passing(trial, POOL_DESTROY);
    if (lc_promises(LC_DESTROY_DRAINS) && lc_count(&trial->thrown) > 0) {
        pool_check_all_ran(trial, "a drain goes on after a throw");
    }
    conclude(trial);
}

/* The pool may give the waiting tasks up, but it must not leave them or a submitter to wait for
 * nobody. */
static void cannot_be_replaced(void) {
    lc_faults_enabled(false);
    pool_trial *trial = pool_open((lc_pool_config){.workers = 1, .capacity = 1});
    if (!trial) {
        return;
    }
    trial->throw_form = LC_THROW_EXIT;
    pool_work last_words = pool_brief_work();
    last_words.throws = true;
    pool_submit(trial, last_words);
    pool_submit(trial, (pool_work){0});
    lc_faults_enabled(true);
    trial->batch = 2;
    pool_submit_batch(trial);
    lc_sleep(pool_time(10 * LC_SECONDS));
    lc_faults_enabled(false);
    pool_await_accepted(trial);
    pool_exercised(trial);
    pool_close(trial);
}

static const char *unless_tasks_may_exit(void) {
    return pool_adapter()->throws & LC_THROW_EXIT ? NULL
                                                  : "the adapter's `throws` lacks LC_THROW_EXIT";
}

static void generated(void) { pool_check_history(&(pool_theme){0}); }

LC_RULE(.id = "pool.survives-throw", .level = LC_PROMISED,
        .statement = "A task that throws is reported and costs the pool no capacity, also during a"
                     " drain.",
        .source = "JCiP 7.3",
        .reason = "Each failure silently takes a worker with it, until the pool accepts work "
                  "and runs none.",
        .mend = "Catch around the task, tell the uncaught handler, and from the thread's "
                "cleanup handler start a replacement, also while the pool drains.",
        .needs = {.unless = pool_unless_tasks_may_throw},
        .scenarios = {
            {.name = "live-pool",
             .run = live_pool,
             .faults = "task-throws",
             .needs_fault = true,
             .effort = 50},
            {.name = "during-drain",
             .run = during_drain,
             .faults = "task-throws",
             .needs_fault = true,
             .effort = 50},
            {.name = "no-replacement",
             .run = cannot_be_replaced,
             .needs = {.promises = LC_RETURNS_DROPPED,
                       .unless = unless_tasks_may_exit,
                       .control = true},
             .faults = "no-thread",
             .needs_fault = true,
             .effort = 3},
            LC_GENERATED(generated, .faults = "task-throws", .needs_fault = true, .effort = 25)});
