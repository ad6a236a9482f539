#include "harness/rules/pool/fixture/fixture.h"

#include <inttypes.h>

#define ROUNDING (2 * LC_MS)
#define LATENESS (2 * LC_SECONDS) /* leaves room for a pool that polls once a second */

static bool checked_wait(pool_trial *trial, int64_t timeout_ns) {
    const int64_t began = lc_now();
    const bool terminated = pool_await_termination(trial, timeout_ns);
    const int64_t took = lc_now() - began;
    if (terminated) {
        pool_check_none_running(trial, "await_termination returns true only when no task runs");
    } else if (!lc_clock_jumped() && lc_fault_count("eintr") == 0) {
        LC_CHECK(took >= timeout_ns - ROUNDING,
                 "await_termination returns false only at its deadline",
                 "it gave up before its %" PRId64 " ms were over", timeout_ns / LC_MS);
    }
    LC_CHECK(took <= timeout_ns + LATENESS || !lc_time_is_exact(),
             "await_termination returns by its deadline",
             "it took %" PRId64 " ms with a timeout of %" PRId64 " ms", took / LC_MS,
             timeout_ns / LC_MS);
    return terminated;
}

static void wait_to_the_end(void *argument) {
    pool_trial *trial = argument;
    const char *expected = "await_termination returns true once the pool has terminated";
    for (int tries = 1;; tries++) {
        const int64_t began = lc_now();
        const bool terminated = checked_wait(trial, lc_long_time());
        LC_CHECK(lc_now() - began < lc_long_time() || !lc_time_is_exact(), expected,
                 "it sat out its ten minutes, and returned %s", terminated ? "true" : "false");
        if (terminated) {
            return;
        }
        LC_CHECK(pool_may_retry(tries), expected, "it kept returning false");
    }
}

static void conclude(pool_trial *trial) {
    if (!trial->may_drop) {
        /* Were a task still to come, it would report the early `true` by starting. */
        pool_await_accepted_for(trial, pool_time(2 * LC_SECONDS));
    }
    pool_exercised(trial);
    pool_close(trial);
}

static void waiters(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 0, 4);
    const pool_stop stop = pool_pick_stop(false);
    const unsigned callers = pool_pick_callers(3);
    lc_aside(true);
    pool_submit_batch(trial);
    lc_aside(false);
    lc_actor *early = callers == 3 ? lc_spawn("early waiter", wait_to_the_end, trial) : NULL;
    pool_stop_by(trial, stop);
    pool_in_parallel(trial, callers > 1 ? 2 : 1, wait_to_the_end);
    if (early) {
        lc_join(early);
    }
    LC_CHECK(checked_wait(trial, pool_time(lc_variant("asked again for", "0 s|1 s") * LC_SECONDS)),
             "a terminated pool stays terminated",
             "await_termination returned true, and then false");
    conclude(trial);
}

static int64_t pick_timeout(void) {
    static const int64_t timeouts[] = {0, 20 * LC_MS, LC_SECONDS - 1, 2500 * LC_MS};
    return pool_time(timeouts[lc_variant("timeout", "0|20 ms|just under 1 s|2.5 s")]);
}

/* One task outlasts the wait, or a row of them keeps waking the waiter. */
static void deadline(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    const bool row = lc_variant("tasks", "one long|many in a row");
    const pool_work work = {.duration_ns = pool_time(row ? 900 * LC_MS : 30 * LC_SECONDS)};
    for (unsigned left = row ? 7 * trial->config.workers : 1; left > 0; left--) {
        pool_submit(trial, work);
    }
    pool_stop_by(trial, pool_pick_stop(false));
    const int64_t timeout = pick_timeout();
    for (unsigned left = lc_shape("waits", 1, 2); left > 0; left--) {
        checked_wait(trial, timeout);
    }
    pool_hurry(trial);
    wait_to_the_end(trial);
    conclude(trial);
}

static void live_pool(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    /* With no separate stop, an adapter may take this call for one; then only a task tells. */
    const bool has_stop = pool_adapter()->shutdown || pool_adapter()->shutdown_now;
    pool_pick_history(trial);
    if (!has_stop || lc_variant("pool", "idle|busy")) {
        pool_submit(trial, (pool_work){.duration_ns = pool_time(30 * LC_SECONDS)});
    }
    LC_CHECK(!checked_wait(trial, pick_timeout()) || !has_stop,
             "await_termination returns true only once the pool has stopped",
             "it did so with no stop called");
    pool_hurry(trial);
    conclude(trial);
}

static void generated(void) {
    pool_check_history(&(pool_theme){.focus = "await_termination shutdown"});
}

LC_RULE(.id = "pool.await-termination", .level = LC_PROMISED,
        .statement = "await_termination returns true only when the pool has stopped and no task "
                     "runs. It returns false at the deadline, not before and not long after.",
        .source = "JCiP 6.2.4, 7.2.2",
        .reason = "The owner frees what running tasks still use, gives up on a pool that was "
                  "about to end, or overruns its own time limit.",
        .mend = "Wait in a loop for the last worker to leave, against one absolute deadline, "
                "and broadcast when it does.",
        .needs = {.operations = "await_termination"},
        .scenarios = {
            {.name = "waiters", .run = waiters, .needs = {.operations = "shutdown|shutdown_now"}},
            {.name = "deadline",
             .run = deadline,
             .needs = {.operations = "shutdown|shutdown_now"},
             .effort = 20},
            {.name = "live-pool", .run = live_pool, .effort = 10},
            LC_GENERATED(generated, .needs = {.operations = "shutdown|shutdown_now"},
                         .effort = 20)});
