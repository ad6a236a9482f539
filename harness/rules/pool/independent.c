#include "harness/rules/pool/fixture/fixture.h"

/* A twin of a pool that took a task has no excuse to refuse. */
static pool_trial *open_twin(const pool_trial *first) {
    pool_trial *twin = pool_plan(first->config, POOL_USUAL_ROOM);
    twin->owns_breaches = true;
    LC_CHECK(pool_create(twin), "a second pool can be made like the first", "create failed");
    const bool accepts = pool_insist(twin, (pool_work){0}) != NULL;
    LC_CHECK(accepts || lc_count(&first->accepted) == 0 || !lc_time_is_exact(),
             "a second pool takes tasks like the first",
             "it refused every task for seconds on end");
    pool_await_accepted(twin);
    return twin;
}

static pool_trial *open_used(void) {
    lc_excused_by("LC_ONE_PER_PROCESS in .limits");
    pool_trial *trial = pool_open(pool_any_config());
    if (trial) {
        lc_aside(true);
        pool_check_working(trial);
        lc_aside(false);
    }
    return trial;
}

static void check_unharmed(pool_trial *survivor) {
    pool_await_accepted(survivor);
    pool_check_working(survivor);
    pool_submit_batch(survivor);
    if (pool_adapter()->wait_idle) {
        pool_check_wait_idle(survivor);
    }
    pool_await_accepted(survivor);
    pool_exercised(survivor);
    pool_end_in_passing(survivor, POOL_DESTROY);
}

static void side_by_side(void) {
    pool_trial *first = open_used();
    if (!first) {
        return;
    }
    pool_trial *second = open_twin(first);
    const bool first_ends = lc_variant("ends", "second|first");
    pool_trial *ending = first_ends ? first : second;
    pool_trial *survivor = first_ends ? second : first;
    pool_pick_batch(survivor, 0, 3);
    pool_submit_batch(survivor);
    pool_submit(ending, (pool_work){0});
    pool_stop_by(ending, pool_pick_stop(true));
    pool_end_in_passing(ending, pool_pick_end());
    if (lc_variant("pause", "no|yes")) {
        lc_settle();
    }
    check_unharmed(survivor);
}

static void one_after_another(void) {
    pool_trial *first = open_used();
    if (!first) {
        return;
    }
    pool_pick_batch(first, 0, 3);
    lc_aside(true);
    pool_submit_batch(first);
    pool_stop_by(first, pool_pick_stop(true));
    pool_end_in_passing(first, pool_pick_end());
    lc_aside(false);
    check_unharmed(open_twin(first));
}

static void live_alone(void *argument) {
    const pool_trial *pattern = argument;
    pool_trial *trial = pool_plan(pattern->config, POOL_USUAL_ROOM);
    if (pool_create(trial)) {
        lc_aside(false);
        pool_check_working(trial);
        pool_exercised(trial);
        pool_end_in_passing(trial, POOL_DESTROY);
    }
}

static void two_owners(void) {
    lc_aside(true); /* until one pool exists */
    pool_in_parallel(pool_plan(pool_unbounded_config(1, 2), 1), 2, live_alone);
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "neighbour"}); }

LC_RULE(.id = "pool.independent", .level = LC_SAFETY,
        .statement = "One pool's end leaves another pool, or a later one, working.",
        .source = "JCiP 7.2",
        .reason = "Two libraries in one process each make a pool, and the first to finish "
                  "silently stops the other.",
        .mend = "Keep all state in the pool's own struct, the stop flag above all.",
        .needs = {.no_limits = LC_ONE_PER_PROCESS},
        .scenarios = {
            {.name = "side-by-side", .run = side_by_side, .effort = 40},
            {.name = "one-after-another", .run = one_after_another, .effort = 20},
            {.name = "two-owners",
             .run = two_owners,
             .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
             .effort = 20},
            LC_GENERATED(generated, .needs = {.no_limits = LC_OWNER_THREAD_ONLY}, .effort = 8)});
