#include "harness/rules/pool/fixture/fixture.h"

static void width(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    const unsigned callers = pool_pick_callers(3);
    trial->batch = trial->config.workers / callers + lc_shape("extra tasks", 1, 3);
    trial->pace = POOL_BRIEF;
    pool_in_parallel(trial, callers, pool_submit_batch);
    lc_aside(true);
    pool_await_accepted(trial);
    pool_check_width(trial, trial->config.workers);
    pool_exercised(trial);
    pool_close(trial);
}

/* Workers race from the queue to a task's first line, so only each one's own order is certain. */
static void check_order(const pool_trial *trial) {
    FOR_EACH_TASK(early, trial) {
        FOR_EACH_TASK(late, trial) {
            const bool comparable = pool_accepted(early) && pool_accepted(late) &&
                                    early->on_worker && late->on_worker &&
                                    ((trial->config.workers == 1 && !lc_limited(LC_OWN_SIZE)) ||
                                     early->thread == late->thread);
            if (comparable && early->answered_at < late->offered_at) {
                LC_CHECK(early->started_at < late->started_at,
                         "tasks start in the order of submission", "task %d started before task %d",
                         late->number, early->number);
            }
        }
    }
}

static void order(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    pool_pick_batch(trial, 2, 10);
    pool_in_parallel(trial, pool_pick_callers(2), pool_submit_batch);
    lc_aside(true);
    pool_await_accepted(trial);
    check_order(trial);
    pool_exercised(trial);
    pool_close(trial);
}

static void long_backlog(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    const int64_t stall = pool_pick_long_time("first tasks take");
    for (unsigned i = 0; i < 70; i++) {
        pool_submit(trial,
                    i < trial->config.workers ? (pool_work){.duration_ns = stall} : (pool_work){0});
    }
    lc_aside(true);
    pool_await_accepted(trial);
    pool_check_width(trial, trial->config.workers);
    if (lc_promises(LC_FIFO)) {
        check_order(trial);
    }
    pool_exercised(trial);
    pool_close(trial);
}

LC_RULE(.id = "pool.respects-size", .level = LC_PROMISED,
        .statement = "No more tasks run at once than the workers and any helping caller. One "
                     "worker runs tasks in turn, and in order if LC_FIFO is promised.",
        .source = "JCiP 6.2.3, 8.3.1",
        .reason = "Callers size a pool to protect a scarce resource, and rely on a single "
                  "worker for confinement and order.",
        .mend = "Count a worker under the lock before starting it, and take tasks from the "
                "end of the queue opposite to where they go in.",
        .scenarios = {
            {.name = "width", .run = width, .needs = {.no_limits = LC_OWN_SIZE}, .effort = 70},
            {.name = "order", .run = order, .needs = {.promises = LC_FIFO}, .effort = 30},
            {.name = "long-backlog",
             .run = long_backlog,
             .needs = {.no_limits = LC_OWN_SIZE},
             .effort = 2}});
