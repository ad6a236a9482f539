#include "harness/rules/pool/fixture/gate.h"

#define MOST_SUBMITTERS 3

static const char *const submitter_names[MOST_SUBMITTERS] = {"submitter 1", "submitter 2",
                                                             "submitter 3"};

static bool any_in_submit(const pool_trial *trial) {
    FOR_EACH_TASK(task, trial) {
        if (lc_count(&task->answered) == 0) {
            return true;
        }
    }
    return false;
}

static void stop_with_submitters(pool_trial *trial, pool_gate *gate) {
    lc_actor *actors[MOST_SUBMITTERS];
    const unsigned submitters = lc_shape("submitters", 1, MOST_SUBMITTERS);
    trial->batch = (unsigned)trial->config.capacity + 1;
    for (unsigned i = 0; i < submitters && i < MOST_SUBMITTERS; i++) {
        actors[i] = lc_spawn(submitter_names[i], pool_submit_batch, trial);
    }
    bool blocked = false;
    if (lc_variant("stop comes", "once they wait|as they arrive") == 0) {
        lc_settle();
        blocked = any_in_submit(trial);
    } else {
        lc_await(&trial->offered, (int)(trial->config.workers + trial->batch), "submit returns");
    }
    pool_stop_by(trial, pool_pick_stop(false));
    lc_not_applicable("submit does not block on a full queue");
    if (pool_gate_make_firm(gate) && blocked) {
        lc_exercised();
    }
    lc_expect("submitters that wait for room return once the pool is stopped");
    for (unsigned i = 0; i < submitters && i < MOST_SUBMITTERS; i++) {
        lc_join(actors[i]);
    }
    lc_expect(NULL);
}

static void full_queue(void) {
    lc_pool_config config = {.workers =
                                 lc_limited(LC_MAY_SERIALISE) ? 1 : lc_shape("workers", 1, 2)};
    config.capacity = lc_shape("capacity", 1, 2);
    config.when_full = pool_adapter()->when_full & LC_FULL_BLOCKS;
    if (lc_promises(LC_COUNTS_PERMITS) && lc_variant("bound", "queue|permits")) {
        config.permits = config.workers + 1;
    }
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    pool_gate *gate = pool_new_gate(trial);
    if (pool_gate_occupy(gate, config.workers)) {
        stop_with_submitters(trial, gate);
    }
    pool_gate_open(gate);
    trial->may_drop = true; /* what becomes of the racing tasks is another rule's matter */
    pool_close(trial);
}

/* Only a submit that is blocked is known to be inside, where destroy can wait for it. */
static void by_destroy(void) {
    lc_pool_config config = {.workers = lc_shape("workers", 1, 2)};
    config.capacity = lc_shape("capacity", lc_promises(LC_HANDS_OFF) ? 0 : 1, 2);
    config.when_full = pool_adapter()->when_full & LC_FULL_BLOCKS;
    const unsigned submitters = lc_shape("submitters", 1, MOST_SUBMITTERS);
    pool_trial *trial = pool_open(config);
    if (!trial) {
        return;
    }
    trial->batch = 1;
    /* Time passes only when all threads rest, so with slow tasks the submitters leave first. */
    pool_gate *gate = lc_variant("tasks end", "later|at once") == 1 ? pool_new_gate(trial) : NULL;
    trial->pace = gate ? trial->pace : POOL_BRIEF;
    const bool is_held = gate && pool_gate_occupy(gate, config.workers);
    for (size_t left = config.capacity + (is_held ? 0 : config.workers); left > 0; left--) {
        pool_submit_batch(trial);
    }
    lc_actor *actors[MOST_SUBMITTERS];
    for (unsigned i = 0; i < submitters && i < MOST_SUBMITTERS; i++) {
        actors[i] = lc_spawn(submitter_names[i], pool_submit_batch, trial);
    }
    lc_settle();
    const bool blocked = any_in_submit(trial);
    if (gate) {
        pool_gate_open(gate);
    }
    pool_end_by(trial, POOL_DESTROY);
    lc_expect("submitters that wait for room return once the pool is destroyed");
    for (unsigned i = 0; i < submitters && i < MOST_SUBMITTERS; i++) {
        lc_join(actors[i]);
    }
    lc_expect(NULL);
    if (lc_promises(LC_DESTROY_DRAINS) || lc_promises(LC_RETURNS_DROPPED)) {
        pool_check_none_vanished(trial, "destroy loses no accepted task");
    }
    lc_not_applicable("submit does not block on a full queue");
    if (blocked) {
        lc_exercised();
    }
}

static const char *unless_submits_may_overlap(void) {
    return contract_forbids_overlap("submit", "submit") || contract_is_for_owner("submit")
               ? "the adapter forbids a second submitter"
               : NULL;
}

LC_RULE(.id = "pool.stop-frees-submitters", .level = LC_PROMISED,
        .statement = "Submitters that are blocked on a full queue return when the pool is stopped "
                     "or, with LC_DESTROY_FREES_SUBMITTERS, destroyed.",
        .source = "JCiP 7.2.1",
        .reason = "Producers wait for room that no worker will ever make, and the process "
                  "cannot exit.",
        .mend = "Broadcast to the submitters as well as the workers, and have them test the "
                "state after each wait.",
        .needs = {.no_limits = LC_OWNER_THREAD_ONLY | LC_NEEDS_WAITER},
        .scenarios = {{.name = "full-queue",
                       .run = full_queue,
                       .needs = {.operations = "shutdown|shutdown_now",
                                 .promises = LC_REJECTS_AFTER_SHUTDOWN},
                       .effort = 60},
                      {.name = "by-destroy",
                       .run = by_destroy,
                       .needs = {.promises = LC_DESTROY_FREES_SUBMITTERS,
                                 .unless = unless_submits_may_overlap,
                                 .control = true},
                       .effort = 60}});
