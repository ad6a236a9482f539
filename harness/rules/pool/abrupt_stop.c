#include "harness/rules/pool/fixture/gate.h"

typedef enum form { SHUTDOWN_NOW, DESTROY_NOW, ABANDON } form;

static form pick_form(void) {
    const lc_pool_adapter *adapter = pool_adapter();
    return (form)POOL_PICK("stop", {"shutdown_now", adapter->shutdown_now != NULL},
                           {"destroy_now", adapter->destroy_now != NULL},
                           {"abandon", adapter->abandon != NULL});
}

static void begin_stop(pool_trial *trial, form stop) {
    trial->owns_breaches = true;
    if (stop == SHUTDOWN_NOW) {
        pool_stop_by(trial, POOL_SHUTDOWN_NOW);
    } else {
        pool_end_by(trial, stop == ABANDON ? POOL_ABANDON : POOL_DESTROY_NOW);
    }
}

static void check_handed_back(const pool_trial *trial) {
    if (lc_promises(LC_RETURNS_DROPPED)) {
        pool_check_none_vanished(trial, "tasks that the pool drops are handed back");
    }
    pool_exercised(trial);
}

static void finish_stop(pool_trial *trial, form stop) {
    if (stop == SHUTDOWN_NOW) {
        pool_await_stopped(trial);
        pool_end_by(trial, POOL_DESTROY);
    } else if (stop == ABANDON) {
        pool_outlive(trial);
    }
    check_handed_back(trial);
}

static void drops_backlog(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    const form stop = pick_form();
    const int workers = (int)trial->config.workers;
    trial->batch = (unsigned)workers + lc_shape("extra tasks", 0, 6);
    trial->pace = POOL_BRIEF;
    lc_aside(true);
    pool_submit_batch(trial);
    lc_await_for(&trial->started, (int)lc_shape("started", 0, (unsigned)workers), pool_time(LC_MS));
    lc_aside(false);
    const int at_call = lc_count(&trial->started);
    begin_stop(trial, stop);
    const int at_stop = stop == DESTROY_NOW ? at_call : lc_count(&trial->started);
    finish_stop(trial, stop);
    /* Each worker may have had one task in hand. */
    const int late = lc_count(&trial->started) - at_stop;
    LC_CHECK(late <= workers || lc_limited(LC_OWN_SIZE) ||
                 (stop == DESTROY_NOW && !lc_time_is_exact()),
             "an abrupt stop starts no waiting task", "%d tasks started after it, in a pool of %d",
             late, workers);
}

/* The tasks end only when interrupted, be they long under way or just taken from the queue. */
static void interrupts(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    const form stop = pick_form();
    pool_gate *gate = pool_new_gate(trial);
    gate->yields_to_interrupts = true;
    for (unsigned left = lc_shape("tasks", 1, 4); left > 0; left--) {
        pool_gate_submit(gate);
    }
    if (lc_variant("work", "just submitted|under way")) {
        lc_settle();
    }
    pool_gate_make_firm(gate);
    begin_stop(trial, stop);
    finish_stop(trial, stop);
}

static void by_destroy(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    pool_pick_batch(trial, 1, 7);
    lc_aside(true);
    pool_submit_batch(trial);
    pool_stop_by(trial, pool_pick_stop(true));
    trial->owns_breaches = true;
    pool_end_by(trial, POOL_DESTROY);
    check_handed_back(trial);
}

static void generated(void) {
    pool_check_history(&(pool_theme){.focus = "shutdown_now", .may_be_abandoned = true});
}

LC_RULE(.id = "pool.abrupt-stop", .level = LC_PROMISED,
        .statement = "An abrupt stop interrupts the running tasks and starts no more. With "
                     "LC_RETURNS_DROPPED, each task that it or destroy leaves unrun is handed back"
                     " once.",
        .source = "JCiP 6.2.4, 7.2.5",
        .reason = "An urgent stop takes as long as a graceful one, or loses the work that its "
                  "owner meant to save.",
        .mend = "Under the lock, change the state, take the whole queue and interrupt every "
                "worker; then pass each task that was taken to the owner.",
        .scenarios = {{.name = "drops-backlog",
                       .run = drops_backlog,
                       .needs = {.operations = "shutdown_now|destroy_now|abandon"},
                       .effort = 70},
                      {.name = "interrupts",
                       .run = interrupts,
                       .needs = {.operations = "interrupted shutdown_now|destroy_now|abandon"},
                       .faults = "swallowed-interrupt",
                       .effort = 80},
                      {.name = "by-destroy",
                       .run = by_destroy,
                       .needs = {.promises = LC_RETURNS_DROPPED},
                       .effort = 50},
                      LC_GENERATED(generated, .needs = {.operations = "shutdown_now"},
                                   .faults = "swallowed-interrupt", .effort = 30)});
