#include "harness/rules/pool/fixture/gate.h"
#include "harness/rules/pool/fixture/hook_calls.h"

static int distinct_workers(const pool_trial *trial) {
    int count = 0;
    FOR_EACH_TASK(task, trial) {
        bool first = task->on_worker;
        for (const lc_task *earlier = trial->tasks; first && earlier < task; earlier++) {
            first = !earlier->on_worker || earlier->thread != task->thread;
        }
        count += first;
    }
    return count;
}

static void makes_every_worker(void) {
    pool_trial *trial = pool_plan_hooked(pool_unbounded_config(1, 3), 0);
    if (!pool_start(trial)) {
        return;
    }
    unsigned size = trial->config.workers;
    lc_aside(true);
    if (pool_adapter()->resize && lc_variant("resized", "no|yes") && pool_resize(trial, size + 1)) {
        size++;
    }
    pool_check_capacity(trial, size);
    pool_close(trial);
    const int made = lc_count(&trial->config.hooks->threads_made);
    LC_CHECK(distinct_workers(trial) <= made, "the factory makes every worker",
             "tasks ran on %d threads, and it had made %d", distinct_workers(trial), made);
    pool_exercised(trial);
}

static void factory_fails(void) {
    pool_live_through_faults(pool_plan_hooked(pool_any_config(), LC_HOOK_NEW_THREAD));
}

static const char *unless_hooked(void) {
    return pool_adapter()->hooks & LC_HOOK_NEW_THREAD
               ? NULL
               : "the adapter's `hooks` lacks LC_HOOK_NEW_THREAD";
}

static void generated(void) {
    pool_check_history(&(pool_theme){.has_hooks = true, .fragile_hooks = LC_HOOK_NEW_THREAD});
}

LC_RULE(.id = "pool.thread-factory", .level = LC_PROMISED,
        .statement = "The thread factory makes every worker, and the pool survives its failure.",
        .source = "JCiP 8.3.4",
        .reason = "Some workers lack the name, handler or priority that the owner set, or one "
                  "refusal leaves the pool short of a worker for good.",
        .mend = "Start every worker, replacements too, through one function, and undo the "
                "count when it fails.",
        .needs = {.unless = unless_hooked},
        .scenarios = {
            {.name = "makes-every-worker", .run = makes_every_worker, .effort = 5},
            {.name = "factory-fails",
             .run = factory_fails,
             .faults = "hook-throws",
             .needs_fault = true,
             .effort = 40},
            LC_GENERATED(generated, .faults = "hook-throws", .needs_fault = true, .effort = 10)});
