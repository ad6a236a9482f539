#include "harness/rules/pool/fixture/fixture.h"

/* So few that no queue fills up: workers that all block in submit would be the scenario's fault. */
typedef struct family {
    unsigned children;
    lc_counter births_left;
    lc_counter born;
} family;

static void breed(lc_task *task) {
    family *tree = task->work.state;
    if (!pool_confirmed(task)) {
        return;
    }
    for (unsigned i = 0; i < tree->children && lc_add(&tree->births_left, -1) >= 0; i++) {
        lc_add(&tree->born, pool_accepted(pool_submit(task->trial, task->work)));
    }
    lc_release(task->trial);
}

static pool_trial *start_family(family *tree) {
    lc_pool_config config = pool_unbounded_config(1, 4);
    config.capacity = lc_variant("capacity", "unbounded|8") ? 8 : LC_UNBOUNDED;
    tree->children = lc_shape("children", 1, 2);
    lc_add(&tree->births_left, (int)lc_shape("descendants", 1, 3));
    pool_trial *trial = pool_open(config);
    if (trial) {
        pool_pick_history(trial);
        trial->owns_breaches = true;
        pool_submit(trial, (pool_work){.body = breed, .state = tree});
    }
    return trial;
}

static void conclude(pool_trial *trial, const family *tree) {
    pool_await_accepted(trial);
    if (lc_count(&tree->born) > 0) {
        lc_exercised();
    } else {
        lc_not_applicable("the pool accepted no task from a task");
    }
    pool_close(trial);
}

static void generations(void) {
    family *tree = lc_new(sizeof *tree);
    pool_trial *trial = start_family(tree);
    if (!trial) {
        return;
    }
    if (pool_adapter()->wait_idle && lc_variant("waits by", "itself|wait_idle")) {
        pool_wait_idle(trial);
    }
    conclude(trial, tree);
}

static void during_shutdown(void) {
    family *tree = lc_new(sizeof *tree);
    pool_trial *trial = start_family(tree);
    if (trial) {
        pool_stop_by(trial, POOL_SHUTDOWN);
        conclude(trial, tree);
    }
}

static void insist_on_child(lc_task *task) {
    if (pool_confirmed(task) && task->on_worker) {
        LC_CHECK(pool_insist(task->trial, (pool_work){0}) || !lc_time_is_exact(),
                 "a pool with idle workers takes a task from a task",
                 "it refused every one from task %d for seconds on end", task->number);
        lc_release(task->trial);
    }
}

static void with_idle_workers(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(2, 4));
    if (!trial) {
        return;
    }
    pool_submit(trial, (pool_work){.body = insist_on_child});
    pool_await_accepted(trial);
    pool_close(trial);
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "parent"}); }

LC_RULE(.id = "pool.nested-submit", .level = LC_PROMISED,
        .statement = "A task may submit tasks to its own pool.", .source = "JCiP 8.5, 10.1.4",
        .reason = "Recursive work deadlocks on the lock of its own pool, or loses its later "
                  "generations.",
        .mend = "Release every lock of the pool before running a task.",
        .needs = {.promises = LC_TASKS_MAY_SUBMIT, .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {{.name = "generations", .run = generations, .effort = 60},
                      {.name = "during-shutdown",
                       .run = during_shutdown,
                       .needs = {.operations = "shutdown", .promises = LC_REJECTS_AFTER_SHUTDOWN},
                       .effort = 30},
                      {.name = "with-idle-workers",
                       .run = with_idle_workers,
                       .needs = {.no_limits = LC_MAY_SERIALISE},
                       .effort = 2},
                      LC_GENERATED(generated, .effort = 10)});
