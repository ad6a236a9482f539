#include "harness/rules/pool/fixture/fixture.h"

static void conclude(pool_trial *trial) {
    pool_await_accepted(trial);
    pool_exercised(trial);
    pool_close(trial);
}

static void burst(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    pool_pick_batch(trial, 1, 4);
    pool_in_parallel(trial, pool_pick_callers(3), pool_submit_batch);
    conclude(trial);
}

/* Each task arrives as a worker goes back to sleep, and no later one comes to its rescue. */
static void one_by_one(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    for (unsigned left = lc_shape("tasks", 1, 5); left > 0; left--) {
        pool_submit(trial, (pool_work){0});
        pool_await_accepted(trial);
    }
    conclude(trial);
}

/* A worker may spin in stages, such as with a pause and then with a yield, before it sleeps. */
static void after_spinning(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 1));
    if (!trial) {
        return;
    }
    if (lc_variant("history", "fresh|just used")) {
        pool_submit(trial, (pool_work){0});
        pool_await_accepted(trial);
    }
    for (unsigned left = lc_shape("spins", 1, 2); left > 0; left--) {
        lc_await_spin_end();
    }
    pool_submit(trial, (pool_work){0});
    conclude(trial);
}

static void after_idling(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    const int64_t spell = pool_pick_long_time("idle spell");
    pool_pick_batch(trial, 1, 3);
    for (unsigned left = lc_shape("spells", 1, 2); left > 0; left--) {
        pool_submit_batch(trial);
        pool_await_accepted(trial);
        lc_sleep(spell);
    }
    pool_check_working(trial);
    conclude(trial);
}

/* Idle timeouts are round numbers, so a task comes at the very moment that a worker gives up. */
static void at_idle_timeout(void) {
    static const int64_t spells_ms[] = {1,   5,    10,   20,   50,    100,   200,  250,
                                        500, 1000, 2000, 5000, 10000, 30000, 60000};
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    const unsigned spell =
        lc_variant("idle ms", "1|5|10|20|50|100|200|250|500|1000|2000|5000|10000|30000|60000");
    for (int round = 0; round < 3; round++) {
        pool_submit(trial, (pool_work){0});
        pool_await_accepted(trial);
        lc_sleep(round < 2 ? pool_time(spells_ms[spell] * LC_MS) : 0);
    }
    conclude(trial);
}

/* Enough to fill, wrap or regrow a queue's storage, which starts in mid-ring. */
static void flood(void) {
    static const unsigned sizes[] = {20, 70, 300, 1100};
    const unsigned tasks = sizes[lc_variant("tasks", "20|70|300|1100")];
    pool_trial *trial = pool_plan(pool_any_config(), (int)tasks + POOL_USUAL_ROOM);
    if (!pool_start(trial)) {
        return;
    }
    trial->batch = 3;
    pool_submit_batch(trial);
    pool_await_accepted(trial);
    for (unsigned i = 0; i < tasks; i++) {
        pool_submit(trial, i < trial->config.workers ? pool_brief_work() : (pool_work){0});
    }
    pool_await_accepted(trial);
    pool_check_working(trial);
    conclude(trial);
}

/* Submits race the workers for the first slots that come free in a full queue. */
static void overflow(void) {
    enum { MOST_TASKS = 70, RACING_TASKS = 4 };
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    bool has_room = true;
    for (unsigned i = 0; i < MOST_TASKS && has_room; i++) {
        has_room = pool_accepted(pool_submit(trial, pool_brief_work()));
    }
    pool_hurry(trial);
    trial->batch = RACING_TASKS;
    pool_submit_batch(trial);
    conclude(trial);
}

/* More tasks pass through than a byte can count, though the queue may hold only a few. */
static void long_life(void) {
    enum { TASKS = 300, BATCH = 3 };
    pool_trial *trial = pool_plan(pool_unbounded_config(1, 2), TASKS + POOL_USUAL_ROOM);
    if (!pool_start(trial)) {
        return;
    }
    trial->batch = BATCH;
    for (unsigned round = 0; round < TASKS / BATCH; round++) {
        pool_submit_batch(trial);
        pool_await_accepted(trial);
    }
    conclude(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){0}); }

LC_RULE(.id = "pool.runs-accepted", .level = LC_SAFETY,
        .statement = "In a live pool an accepted task runs once and a rejected one never, from "
                     "several submitters and after idle spells.",
        .source = "JCiP 6.2, 14.2",
        .reason = "A lost task leaves its caller waiting for ever, and a repeated one does its "
                  "side effects twice.",
        .mend = "Queue the task and signal under the lock that workers hold from testing the "
                "queue until they wait, and test again after each wait.",
        .scenarios = {{.name = "burst", .run = burst, .effort = 200},
                      {.name = "one-by-one", .run = one_by_one, .effort = 170},
                      {.name = "timeouts-run-out",
                       .run = one_by_one,
                       .faults = "early-timeout",
                       .needs_fault = true,
                       .effort = 40},
                      {.name = "after-idling", .run = after_idling, .effort = 10},
                      {.name = "at-idle-timeout", .run = at_idle_timeout, .effort = 40},
                      {.name = "after-spinning",
                       .run = after_spinning,
                       .needs = {.control = true},
                       .effort = 30},
                      {.name = "flood", .run = flood, .effort = 2},
                      {.name = "overflow", .run = overflow, .effort = 8},
                      {.name = "long-life", .run = long_life, .effort = 1},
                      LC_GENERATED(generated, .effort = 80)});
