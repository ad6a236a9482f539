#include "harness/rules/pool/fixture/gate.h"

#define MOST_SUBMITTERS 3

static bool any_in_submit(const pool_trial *trial) {
    FOR_EACH_TASK(task, trial) {
        if (lc_count(&task->answered) == 0) {
            return true;
        }
    }
    return false;
}

static void stop_with_submitters(pool_trial *trial, pool_gate *gate) {
    static const char *const names[MOST_SUBMITTERS] = {"submitter 1", "submitter 2", "submitter 3"};
    lc_actor *actors[MOST_SUBMITTERS];
    const unsigned submitters = lc_shape("submitters", 1, MOST_SUBMITTERS);
    trial->batch = (unsigned)trial->config.capacity + 1;
    for (unsigned i = 0; i < submitters && i < MOST_SUBMITTERS; i++) {
        actors[i] = lc_spawn(names[i], pool_submit_batch, trial);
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

LC_RULE(.id = "pool.stop-frees-submitters", .level = LC_PROMISED,
        .statement = "Submitters that are blocked on a full queue return when the pool is stopped.",
        .source = "JCiP 7.2.1",
        .reason = "Producers wait for room that no worker will ever make, and the process "
                  "cannot exit.",
        .mend = "Broadcast to the submitters as well as the workers, and have them test the "
                "state after each wait.",
        .needs = {.operations = "shutdown|shutdown_now",
                  .promises = LC_REJECTS_AFTER_SHUTDOWN,
                  .no_limits = LC_OWNER_THREAD_ONLY | LC_NEEDS_WAITER},
        .scenarios = {{.name = "full-queue", .run = full_queue, .effort = 60}});
