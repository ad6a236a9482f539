#include "harness/rules/pool/fixture/gate.h"
#include "harness/rules/pool/fixture/hook_calls.h"

#define AROUND (LC_HOOK_BEFORE | LC_HOOK_AFTER)

static void check_vetoed(const lc_task *task) {
    LC_CHECK(lc_count(&task->starts) == 0 && lc_count(&task->after_hooks) == 0,
             "a before hook that throws skips the task and the after hook", "the %s of task %d ran",
             lc_count(&task->starts) ? "body" : "after hook", task->number);
}

static void check_surrounded(const lc_task *task) {
    if (pool_adapter()->hooks & LC_HOOK_BEFORE) {
        const char *expected = "the before hook runs once, ahead of the task and on its thread";
        LC_CHECK(lc_count(&task->before_hooks) == 1, expected, "it ran %d times for task %d",
                 lc_count(&task->before_hooks), task->number);
        LC_CHECK(task->before_thread == task->thread && task->before_at < task->started_at,
                 expected, "it ran %s for task %d",
                 task->before_thread == task->thread ? "late" : "on another thread", task->number);
    }
    if (pool_adapter()->hooks & LC_HOOK_AFTER) {
        const char *expected = "the after hook runs once, after the task and on its thread";
        LC_CHECK(lc_count(&task->after_hooks) == 1, expected, "it ran %d times for task %d",
                 lc_count(&task->after_hooks), task->number);
        LC_CHECK(task->after_thread == task->thread && task->ends_before_after > 0, expected,
                 "it ran %s for task %d",
                 task->after_thread == task->thread ? "early" : "on another thread", task->number);
    }
}

static void check_each_task(const pool_trial *trial) {
    FOR_EACH_TASK(task, trial) {
        if (lc_count(&task->vetoed) > 0) {
            check_vetoed(task);
        } else if (task->on_worker && !task->threw) {
            check_surrounded(task);
        }
    }
    pool_exercised(trial);
}

static void check_survives(pool_trial *trial) {
    trial->owns_breaches = true;
    pool_await_accepted(trial);
    if (pool_adapter()->wait_idle) {
        pool_wait_idle(trial);
    }
    lc_faults_enabled(false);
    pool_check_capacity(trial, trial->config.workers);
    pool_end_in_passing(trial, POOL_DESTROY);
    check_each_task(trial);
}

static void around_tasks(void) {
    pool_trial *trial = pool_plan_hooked(pool_any_config(), AROUND | LC_HOOK_WORKER_START);
    pool_pick_batch(trial, 1, 3);
    if (pool_start(trial)) {
        pool_submit_batch(trial);
        check_survives(trial);
    }
}

static void throwing_handlers(void) {
    const lc_pool_config config = {
        .workers = 1, .capacity = 1, .when_full = pool_adapter()->when_full & LC_FULL_ABORTS};
    pool_trial *trial = pool_plan_hooked(config, LC_HOOK_UNCAUGHT | LC_HOOK_REJECTED);
    pool_work failing = pool_brief_work();
    failing.throws = lc_fault_armed("hook-throws");
    /* A handler can follow a task's error with a throw in any form. */
    trial->throw_form = pool_adapter()->throws & (LC_THROW_ERROR | LC_THROW_EXCEPTION);
    trial->throw_form &= -trial->throw_form;
    if (pool_start(trial)) {
        for (int i = 0; i < 3; i++) {
            pool_submit(trial, failing);
        }
        check_survives(trial);
    }
}

static const char *unless_hooked(void) {
    const unsigned others = LC_HOOK_WORKER_START | LC_HOOK_UNCAUGHT | LC_HOOK_REJECTED;
    const bool hooked = (pool_adapter()->hooks & AROUND) ||
                        ((pool_adapter()->hooks & others) && pool_adapter()->hook_throws);
    return hooked ? NULL : "the adapter's `hooks` has neither LC_HOOK_BEFORE nor LC_HOOK_AFTER";
}

static void generated(void) {
    const pool_trial *trial =
        pool_play(&(pool_theme){.has_hooks = true, .fragile_hooks = AROUND | LC_HOOK_WORKER_START});
    if (trial) {
        check_each_task(trial);
    }
}

LC_RULE(.id = "pool.hooks", .level = LC_PROMISED,
        .statement = "The before and after hooks run once around each task, on its thread. A "
                     "before hook that throws skips the task and the after hook, and the pool "
                     "survives any hook's throw.",
        .source = "JCiP 8.4",
        .reason = "Timing, logging and thread-local set-up go wrong, and one failing hook "
                  "leaves the pool for ever busy.",
        .mend = "Call both hooks on the worker with no lock held, and settle the counts in a "
                "cleanup handler that every exit passes.",
        .needs = {.unless = unless_hooked},
        .scenarios = {
            {.name = "around-tasks", .run = around_tasks, .faults = "hook-throws", .effort = 60},
            {.name = "throwing-handlers",
             .run = throwing_handlers,
             .needs = {.unless = pool_unless_hooks_may_throw},
             .faults = "hook-throws",
             .needs_fault = true,
             .effort = 15},
            LC_GENERATED(generated, .faults = "hook-throws", .effort = 20)});
