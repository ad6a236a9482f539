#include "harness/rules/pool/fixture/gate.h"
#include "harness/rules/pool/fixture/hook_calls.h"

static void press(pool_trial *trial, size_t most, const char *expected) {
    const unsigned callers = pool_pick_callers(3);
    trial->batch = (unsigned)most / callers + 2;
    trial->pace = POOL_BRIEF;
    pool_in_parallel(trial, callers, pool_submit_batch);
    pool_await_accepted(trial);
    pool_check_bound(trial, most, callers, expected);
    pool_check_working(trial);
    pool_exercised(trial);
    pool_close(trial);
}

static void queue_bound(void) {
    lc_pool_config config = {.workers = lc_shape("workers", 1, 2)};
    config.capacity = lc_shape("capacity", 1, 3);
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    press(trial, config.workers + config.capacity, "no more than `capacity` tasks wait");
}

static void permit_bound(void) {
    lc_pool_config config = pool_unbounded_config(1, 3);
    config.permits = lc_shape("permits", 1, 3);
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    press(trial, config.permits, "no more tasks are unfinished than there are permits");
}

/* Behind a firm gate, a submit that lacks a permit blocks for good. */
static void after_rejections(void) {
    pool_trial *trial = pool_open(
        (lc_pool_config){.workers = 1, .capacity = 1, .when_full = LC_FULL_ABORTS, .permits = 3});
    if (!trial) {
        return;
    }
    pool_gate *gate = pool_new_gate(trial);
    if (pool_gate_occupy(gate, 1) && pool_gate_make_firm(gate)) {
        for (int i = 0; i < 4; i++) {
            pool_submit(trial, (pool_work){0});
        }
        pool_exercised(trial);
    }
    pool_gate_open(gate);
    pool_close(trial);
}

static void after_throws(void) {
    lc_pool_config config = pool_unbounded_config(1, 2);
    config.permits = 1;
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    pool_pick_throw_form(trial);
    trial->batch = 3;
    pool_submit_batch(trial);
    pool_exercised(trial);
    pool_close(trial);
}

static const char *unless_rejects(void) {
    return pool_adapter()->when_full & LC_FULL_ABORTS
               ? NULL
               : "the adapter's `when_full` lacks LC_FULL_ABORTS";
}

LC_RULE(.id = "pool.bounded-submit", .level = LC_PROMISED,
        .statement = "A bound on submission holds against several submitters at once, and its "
                     "permits come back after a rejection and after a throw.",
        .source = "JCiP 8.3.3",
        .reason = "The bound gives way under the very load that it is for, or shrinks with each"
                  " failure until every submit blocks.",
        .mend = "Take the permit before queueing, in a loop under the lock, and return it on "
                "every path that does not run the task and in a cleanup handler after it.",
        .scenarios = {
            {.name = "queue-bound",
             .run = queue_bound,
             .needs = {.promises = LC_BOUNDED, .no_limits = LC_OWN_SIZE},
             .effort = 70},
            {.name = "permit-bound",
             .run = permit_bound,
             .needs = {.promises = LC_COUNTS_PERMITS},
             .effort = 20},
            {.name = "after-rejections",
             .run = after_rejections,
             .needs = {.promises = LC_COUNTS_PERMITS,
                       .no_limits = LC_NEEDS_WAITER | LC_OWN_SIZE,
                       .unless = unless_rejects},
             .effort = 3},
            {.name = "after-throws",
             .run = after_throws,
             .needs = {.promises = LC_COUNTS_PERMITS, .unless = pool_unless_tasks_may_throw},
             .faults = "task-throws",
             .needs_fault = true,
             .effort = 8}});
