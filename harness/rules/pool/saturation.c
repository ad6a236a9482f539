#include "harness/rules/pool/fixture/gate.h"

static void bound_holds(void) {
    lc_pool_config config = {.workers = lc_shape("workers", 1, 3)};
    config.capacity = lc_shape("capacity", 1, 5);
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    trial->batch = config.workers + (unsigned)config.capacity + 2;
    trial->pace = POOL_BRIEF;
    lc_aside(true);
    pool_submit_batch(trial);
    pool_close(trial);
    pool_check_bound(trial, config.workers + config.capacity, 1,
                     "no more than `capacity` tasks wait");
    pool_exercised(trial);
}

/* The one worker is held, and the queue holds all that it will. */
typedef struct full_pool {
    pool_trial *trial;
    pool_gate *gate;
    lc_task *oldest;
    lc_task *extra;
} full_pool;

static unsigned pick_policy(void) {
    const unsigned has = pool_adapter()->when_full;
    return 1U << POOL_PICK(
               "policy", {"block", has & LC_FULL_BLOCKS}, {"abort", has & LC_FULL_ABORTS},
               {"caller runs", has & LC_FULL_CALLER_RUNS}, {"discard", has & LC_FULL_DISCARDS},
               {"discard oldest", has & LC_FULL_DISCARDS_OLDEST});
}

static full_pool *fill_up(void) {
    lc_pool_config config = {.workers = 1, .when_full = pick_policy()};
    config.capacity = lc_shape("capacity", 1, 3);
    full_pool *full = lc_new(sizeof *full);
    full->trial = pool_open(config);
    if (!full->trial) {
        return NULL;
    }
    full->gate = pool_new_gate(full->trial);
    if (pool_gate_occupy(full->gate, 1)) {
        full->oldest = pool_submit(full->trial, (pool_work){0});
        for (size_t queued = 1; queued < config.capacity; queued++) {
            pool_submit(full->trial, (pool_work){0});
        }
        if (pool_gate_make_firm(full->gate)) {
            full->trial->owns_breaches = true;
            return full;
        }
    }
    pool_gate_open(full->gate);
    pool_close(full->trial);
    return NULL;
}

static void submit_extra(void *argument) {
    full_pool *full = argument;
    full->extra = pool_submit(full->trial, (pool_work){0});
}

/* Lets the pool drain. Every accepted task but `lost` must run, and `lost` must not. */
static void drain(full_pool *full, lc_task *lost, const char *expected) {
    pool_gate_open(full->gate);
    FOR_EACH_TASK(task, full->trial) {
        if (task != lost && pool_accepted(task)) {
            lc_await(&task->settled, 1, expected);
            LC_CHECK(lc_count(&task->ends) > 0, expected, "task %d was dropped", task->number);
        }
    }
    lc_settle();
    pool_close(full->trial);
    LC_CHECK(!lost || lc_count(&lost->starts) == 0, expected, "task %d ran", lost->number);
    lc_exercised();
}

static void check_blocks(full_pool *full) {
    const char *expected = "the blocking policy waits for room";
    const int before = lc_count(&full->trial->offered);
    lc_actor *submitter = lc_spawn("submitter", submit_extra, full);
    lc_settle();
    LC_CHECK(lc_count(&full->trial->tasks[before].answered) == 0, expected,
             "submit returned with the queue full");
    pool_gate_open(full->gate);
    lc_join(submitter);
    LC_CHECK(pool_accepted(full->extra), expected, "task %d was not accepted", full->extra->number);
    drain(full, NULL, expected);
}

static void policies(void) {
    full_pool *full = fill_up();
    if (!full) {
        return;
    }
    const unsigned policy = full->trial->config.when_full;
    if (policy == LC_FULL_BLOCKS && lc_limited(LC_OWNER_THREAD_ONLY)) {
        drain(full, NULL, "queued tasks run");
        return;
    }
    if (policy == LC_FULL_BLOCKS) {
        check_blocks(full);
        return;
    }
    submit_extra(full);
    lc_task *extra = full->extra;
    if (policy == LC_FULL_ABORTS) {
        const char *expected = "the abort policy rejects the new task";
        LC_CHECK(!pool_accepted(extra), expected, "task %d was accepted", extra->number);
        drain(full, extra, expected);
    } else if (policy == LC_FULL_CALLER_RUNS) {
        const char *expected = "the caller-runs policy runs the new task within submit";
        LC_CHECK(lc_count(&extra->ends) > 0 && !extra->on_worker, expected,
                 "submit returned without running task %d", extra->number);
        drain(full, NULL, expected);
    } else if (policy == LC_FULL_DISCARDS) {
        drain(full, extra, "the discard policy drops the new task, and no other");
    } else {
        const char *expected =
            "the discard-oldest policy drops the oldest waiting task, and no other";
        LC_CHECK(pool_accepted(extra), expected, "task %d was not accepted", extra->number);
        drain(full, full->oldest, expected);
    }
}

static void after_a_stop(void) {
    full_pool *full = fill_up();
    if (full) {
        pool_stop_by(full->trial, POOL_SHUTDOWN);
        submit_extra(full);
        drain(full, full->extra, "after a stop, no policy runs or evicts a task");
    }
}

static const char *unless_bounded(void) {
    return lc_promises(LC_BOUNDED) || pool_adapter()->when_full
               ? NULL
               : "the adapter neither promises LC_BOUNDED nor declares a policy in `when_full`";
}

static const char *unless_policies(void) {
    return pool_adapter()->when_full ? NULL : "the adapter declares no policy in `when_full`";
}

static void generated(void) { pool_check_history(&(pool_theme){.is_bounded = true}); }

LC_RULE(.id = "pool.saturation", .level = LC_PROMISED,
        .statement = "With LC_BOUNDED no more than `capacity` tasks wait. Each policy for a full "
                     "queue acts as named, and after a stop none runs or evicts a task.",
        .source = "JCiP 8.3.2, 8.3.3",
        .reason = "Overload uses up memory, loses the wrong work, or runs tasks for a pool that"
                  " has been stopped.",
        .mend = "Test for room under the lock, and test the state before applying the policy.",
        .scenarios = {
            {.name = "bound-holds",
             .run = bound_holds,
             .needs = {.promises = LC_BOUNDED, .no_limits = LC_OWN_SIZE},
             .effort = 20},
            {.name = "policies",
             .run = policies,
             .needs = {.no_limits = LC_NEEDS_WAITER | LC_OWN_SIZE, .unless = unless_policies},
             .effort = 20},
            {.name = "after-a-stop",
             .run = after_a_stop,
             .needs = {.operations = "shutdown",
                       .promises = LC_REJECTS_AFTER_SHUTDOWN,
                       .no_limits = LC_NEEDS_WAITER | LC_OWN_SIZE,
                       .unless = unless_policies},
             .effort = 10},
            LC_GENERATED(generated, .needs = {.unless = unless_bounded}, .effort = 50)});
