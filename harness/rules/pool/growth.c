#include "harness/rules/pool/fixture/gate.h"

static int64_t keep_alive(void) { return pool_time(100 * LC_MS); }

/* One at a time, so that no burst overflows the queue. */
static bool occupy_core(pool_gate *gate) {
    for (unsigned workers = 1; workers <= gate->trial->config.workers; workers++) {
        if (!pool_gate_occupy(gate, workers)) {
            return false;
        }
    }
    return true;
}

static void fill_and_grow(pool_gate *gate) {
    const lc_pool_config *config = &gate->trial->config;
    for (size_t queued = 0; queued < config->capacity; queued++) {
        pool_gate_submit(gate);
    }
    lc_settle();
    lc_excused_by("LC_GROWS_EAGERLY in .promises");
    LC_CHECK(lc_count(&gate->held) == (int)config->workers,
             "the pool grows only once its queue is full",
             "%d tasks ran on a core of %u while the queue had room", lc_count(&gate->held),
             config->workers);
    lc_excused_by(NULL);
    for (unsigned size = config->workers + 1; size <= config->max_workers; size++) {
        LC_CHECK(pool_accepted(pool_gate_submit(gate)),
                 "with the queue full, the pool grows to its maximum",
                 "it refused a task with %u of %u workers", size - 1, config->max_workers);
        lc_await(&gate->held, (int)size, "with the queue full, the pool grows to its maximum");
    }
}

static void grows_and_retires(void) {
    lc_pool_config config = {.workers = lc_shape("workers", 1, 2), .keep_alive_ns = keep_alive()};
    config.capacity = lc_shape("capacity", 1, 2);
    config.max_workers = config.workers + lc_shape("extra workers", 1, 2);
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    pool_gate *gate = pool_new_gate(trial);
    if (pool_gate_make_firm(gate) && occupy_core(gate)) {
        const unsigned at_core = lc_target_threads();
        fill_and_grow(gate);
        pool_gate_open(gate);
        trial->batch = config.max_workers + (unsigned)config.capacity + 1;
        trial->pace = POOL_BRIEF;
        pool_submit_batch(trial);
        pool_await_accepted(trial);
        pool_check_width(trial, config.max_workers);
        pool_await_threads(at_core, "idle workers beyond the core retire");
        lc_sleep(3 * keep_alive());
        LC_CHECK(lc_target_threads() >= config.workers, "the core workers stay",
                 "%u of %u were left", lc_target_threads(), config.workers);
        pool_check_working(trial);
        lc_exercised();
    }
    pool_gate_open(gate);
    pool_close(trial);
}

/* A burst of quick tasks starts workers that may never get one, and those retire too. */
static void grows_eagerly(void) {
    lc_pool_config config = pool_unbounded_config(1, 2);
    config.keep_alive_ns = keep_alive();
    config.max_workers = config.workers + lc_shape("extra workers", 1, 2);
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    pool_check_capacity(trial, config.workers);
    lc_sleep(3 * keep_alive());
    const unsigned at_core = lc_target_threads();
    trial->batch = config.max_workers;
    for (unsigned left = lc_shape("bursts", 0, 3); left > 0; left--) {
        pool_submit_batch(trial);
        pool_await_accepted(trial);
        lc_sleep(3 * keep_alive());
    }
    if (pool_check_capacity(trial, config.max_workers)) {
        lc_exercised();
    }
    pool_check_width(trial, config.max_workers);
    if (lc_time_is_exact()) {
        pool_await_threads(at_core, "idle workers beyond the core retire");
    }
    pool_close(trial);
}

static void task_at_retirement(void) {
    lc_pool_config config = pool_unbounded_config(1, 2);
    config.keep_alive_ns = keep_alive();
    config.all_retire = true;
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    for (unsigned left = lc_shape("rounds", 1, 3); left > 0; left--) {
        pool_submit(trial, (pool_work){0});
        pool_await_accepted(trial);
        lc_sleep(keep_alive());
    }
    pool_check_working(trial);
    if (!lc_limited(LC_KEEPS_IDLE_THREADS)) {
        pool_await_threads(0, "all idle workers retire");
    }
    pool_check_working(trial);
    pool_exercised(trial);
    pool_close(trial);
}

static void prestart(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    const unsigned workers = trial->config.workers;
    pool_pick_history(trial);
    pool_call(trial, pool_adapter()->prestart, "prestart");
    LC_CHECK(lc_target_threads() >= workers, "prestart starts all core workers",
             "%u of %u had started", lc_target_threads(), workers);
    trial->batch = workers + 1;
    trial->pace = POOL_BRIEF;
    pool_submit_batch(trial);
    pool_await_accepted(trial);
    pool_check_width(trial, workers);
    pool_exercised(trial);
    pool_close(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){.is_elastic = true}); }

static const char *unless_queue_comes_first(void) {
    return lc_promises(LC_GROWS_EAGERLY) ? "the adapter promises LC_GROWS_EAGERLY" : NULL;
}

static const char *unless_elastic(void) {
    return lc_promises(LC_GROWS) || lc_promises(LC_GROWS_EAGERLY) || lc_promises(LC_RETIRES_ALL)
               ? NULL
               : "the adapter promises neither to grow nor LC_RETIRES_ALL";
}

LC_RULE(.id = "pool.growth", .level = LC_PROMISED,
        .statement = "A pool uses its core workers, then its queue unless it grows eagerly, then "
                     "further workers up to the"
                     " maximum. Idle extras retire, but never the last one with work queued. "
                     "Prestart starts the core.",
        .source = "JCiP 8.3.1",
        .reason = "The pool makes threads that it does not need or keeps them for ever, or a "
                  "task that arrives as the last worker times out is stranded.",
        .mend = "After a timed wait, test the queue and leave the worker count under the same"
                " hold of the lock.",
        .scenarios = {
            {.name = "grows-and-retires",
             .run = grows_and_retires,
             .needs = {.promises = LC_GROWS,
                       .no_limits = LC_MAY_SERIALISE | LC_NEEDS_WAITER,
                       .unless = unless_queue_comes_first},
             .effort = 25},
            {.name = "task-at-retirement",
             .run = task_at_retirement,
             .needs = {.promises = LC_RETIRES_ALL},
             .effort = 70},
            {.name = "prestart",
             .run = prestart,
             .needs = {.operations = "prestart", .no_limits = LC_KEEPS_IDLE_THREADS | LC_OWN_SIZE},
             .effort = 5},
            LC_GENERATED(generated, .needs = {.unless = unless_elastic}, .effort = 40),
            {.name = "grows-eagerly",
             .run = grows_eagerly,
             .needs = {.promises = LC_GROWS_EAGERLY,
                       .no_limits = LC_MAY_SERIALISE | LC_NEEDS_WAITER},
             .effort = 40}});
