#include "harness/rules/pool/fixture/gate.h"

#define MOST_WORKERS 4U

static void grow_behind(pool_gate *gate, unsigned size) {
    pool_trial *trial = gate->trial;
    for (unsigned left = lc_shape("backlog", 0, size - trial->config.workers); left > 0; left--) {
        pool_gate_submit(gate);
    }
    if (lc_variant("pause", "no|yes")) {
        lc_settle();
    }
    if (!pool_resize(trial, size)) {
        lc_not_applicable("the pool refuses to resize");
    } else if (pool_gate_make_firm(gate)) {
        lc_await(&gate->held, (int)pool_gate_load(gate), "the added workers take up the backlog");
        LC_CHECK(pool_gate_fill(gate, size) || !lc_time_is_exact(), "the added workers take tasks",
                 "with %d of %u workers busy, no further task was given to a worker",
                 lc_count(&gate->held), size);
        lc_exercised();
    }
}

static void grow(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    const unsigned size = trial->config.workers + lc_shape("added", 1, 2);
    pool_gate *gate = pool_new_gate(trial);
    if (pool_gate_occupy(gate, trial->config.workers)) {
        grow_behind(gate, size);
    }
    pool_gate_open(gate);
    pool_close(trial);
}

static void up_and_down(void) {
    static const char *const names[] = {"first size", "second size", "third size"};
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 4);
    trial->owns_breaches = true;
    lc_actor *submitter =
        pool_pick_callers(2) > 1 ? lc_spawn("submitter", pool_submit_batch, trial) : NULL;
    if (!submitter) {
        pool_submit_batch(trial);
    }
    const unsigned resizes = lc_shape("resizes", 1, COUNT_OF(names));
    unsigned size = 0;
    bool granted = true;
    for (unsigned i = 0; i < resizes && i < COUNT_OF(names); i++) {
        size = lc_shape(names[i], 1, MOST_WORKERS);
        granted &= pool_resize(trial, size);
    }
    if (submitter) {
        lc_join(submitter);
    }
    if (lc_variant("then", "goes on|ends at once") == 0) {
        pool_await_accepted(trial);
        pool_check_capacity(trial, granted ? size : 1);
    }
    pool_end_in_passing(trial, POOL_DESTROY);
    pool_check_none_running(trial, "destroy waits for surplus workers too");
    if (granted) {
        pool_exercised(trial);
    } else {
        lc_not_applicable("the pool refuses to resize");
    }
}

static void run_wide_batch(pool_trial *trial) {
    trial->batch = MOST_WORKERS + 1;
    trial->pace = POOL_BRIEF;
    trial->most_busy = 0;
    pool_submit_batch(trial);
    pool_await_accepted(trial);
}

/* A surplus worker may stay until it next wakes, ends a task or times out, but not for good. */
static void new_width(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, MOST_WORKERS));
    if (!trial) {
        return;
    }
    const unsigned size = lc_shape("new size", 1, MOST_WORKERS);
    run_wide_batch(trial);
    if (pool_resize(trial, size)) {
        int rounds = 0;
        do {
            lc_sleep(rounds < 2 ? 0 : pool_time(400 * LC_SECONDS));
            run_wide_batch(trial);
        } while (trial->most_busy > (int)size && ++rounds < 4);
        if (lc_time_is_exact()) {
            pool_check_width(trial, size);
        }
        pool_exercised(trial);
    }
    pool_close(trial);
}

static void resize_both_ways(void *argument) {
    pool_trial *trial = argument;
    pool_resize(trial, lc_thread_number() == 0 ? 1 : MOST_WORKERS);
}

static void two_resizers(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(2, 3));
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 3);
    pool_submit_batch(trial);
    pool_in_parallel(trial, 2, resize_both_ways);
    pool_await_accepted(trial);
    pool_check_working(trial);
    pool_end_in_passing(trial, POOL_DESTROY);
}

static void sealed(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    const unsigned workers = trial->config.workers;
    pool_call(trial, pool_adapter()->seal, "seal");
    const unsigned size =
        workers > 1 && lc_variant("asked to", "grow|shrink") ? workers - 1 : workers + 1;
    LC_CHECK(!pool_resize(trial, size), "a sealed pool refuses to resize", "resize to %u succeeded",
             size);
    run_wide_batch(trial);
    pool_check_width(trial, workers);
    pool_check_capacity(trial, workers);
    pool_exercised(trial);
    pool_close(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "resize"}); }

LC_RULE(.id = "pool.resize", .level = LC_PROMISED,
        .statement = "Growing takes up the backlog, shrinking loses nothing and takes effect, and "
                     "a sealed pool refuses.",
        .source = "JCiP 8.3.5",
        .reason = "An operator adds workers to clear a backlog and nothing happens, or takes "
                  "some away and loses tasks.",
        .mend = "Start or wake the new workers in resize, and have a surplus worker leave "
                "between tasks, passing on any wakeup that it took.",
        .needs = {.operations = "resize"},
        .scenarios = {
            {.name = "grow",
             .run = grow,
             .needs = {.no_limits = LC_MAY_SERIALISE | LC_NEEDS_WAITER},
             .effort = 40},
            {.name = "up-and-down", .run = up_and_down, .effort = 120},
            {.name = "new-width",
             .run = new_width,
             .needs = {.no_limits = LC_OWN_SIZE},
             .effort = 10},
            {.name = "two-resizers",
             .run = two_resizers,
             .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
             .effort = 20},
            {.name = "sealed", .run = sealed, .needs = {.operations = "seal"}, .effort = 3},
            LC_GENERATED(generated, .effort = 50)});
