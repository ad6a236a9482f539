#include "harness/rules/pool/hook_calls.h"

/* A pool may answer each failed worker with a new one, so this hook must relent. */
#define MOST_FAILED_WORKER_STARTS 3

pool_trial *pool_plan_hooked(lc_pool_config config, unsigned fragile) {
    const lc_pool_adapter *adapter = pool_adapter();
    pool_trial *trial = pool_plan(config, POOL_USUAL_ROOM);
    if (adapter->hooks) {
        lc_hooks *hooks = lc_new(sizeof *hooks);
        hooks->trial = trial;
        hooks->fragile = fragile & adapter->hooks;
        if (adapter->hook_throws && (hooks->fragile & ~LC_HOOK_NEW_THREAD)) {
            hooks->throw_form = lc_throw_form(adapter->hook_throws);
        }
        trial->config.hooks = hooks;
    }
    return trial;
}

const char *pool_unless_tasks_may_throw(void) {
    return pool_adapter()->throws ? NULL : "the adapter declares no `throws` that it survives";
}

const char *pool_unless_hooks_may_throw(void) {
    return pool_adapter()->hook_throws ? NULL
                                       : "the adapter declares no `hook_throws` that it survives";
}

static bool strikes(const lc_hooks *hooks, unsigned hook, const char *where) {
    /* Ending a caller's thread would be the scenario's loss, not the pool's. */
    const bool possible =
        hooks->throw_form && (hooks->throw_form != LC_THROW_EXIT || lc_on_target_thread());
    return possible && (hooks->fragile & hook) && lc_fault("hook-throws", where);
}

static int new_thread(lc_hooks *hooks) {
    if ((hooks->fragile & LC_HOOK_NEW_THREAD) && lc_fault("hook-throws", "the thread factory")) {
        return LC_THROWN;
    }
    lc_add(&hooks->threads_made, 1);
    return 0;
}

static bool worker_start(lc_hooks *hooks) {
    if (lc_count(&hooks->failed_worker_starts) >= MOST_FAILED_WORKER_STARTS ||
        !strikes(hooks, LC_HOOK_WORKER_START, "the worker-start hook")) {
        return false;
    }
    lc_add(&hooks->failed_worker_starts, 1);
    return true;
}

static bool before(const lc_hooks *hooks, lc_task *task) {
    task->before_thread = lc_thread_number();
    task->before_at = lc_add(&task->trial->sequence, 1);
    lc_add(&task->before_hooks, 1);
    if (!strikes(hooks, LC_HOOK_BEFORE, "the before hook")) {
        return false;
    }
    lc_add(&task->vetoed, 1);
    lc_add(&task->settled, 1);
    return true;
}

static bool after(const lc_hooks *hooks, lc_task *task) {
    /* A thread that is already on its way out cannot be ended again. */
    const bool exiting = task->threw && task->trial->throw_form == LC_THROW_EXIT;
    task->after_thread = lc_thread_number();
    task->ends_before_after = lc_count(&task->ends);
    task->after_threw = !exiting && strikes(hooks, LC_HOOK_AFTER, "the after hook");
    lc_add(&task->after_hooks, 1);
    return task->after_threw;
}

static bool uncaught(lc_hooks *hooks) {
    lc_add(&hooks->uncaught, 1);
    return hooks->trial->throw_form != LC_THROW_EXIT &&
           strikes(hooks, LC_HOOK_UNCAUGHT, "the uncaught handler");
}

static bool terminated(lc_hooks *hooks) {
    const pool_trial *trial = hooks->trial;
    if (lc_add(&hooks->terminations_begun, 1) == 1) {
        const int started = lc_count(&trial->started);
        lc_add(&hooks->started_at_termination, started);
        lc_add(&hooks->running_at_termination, started - lc_count(&trial->ended));
    }
    lc_note("the terminated hook runs");
    lc_sleep(pool_brief_work().duration_ns);
    lc_add(&hooks->terminations_done, 1);
    return strikes(hooks, LC_HOOK_TERMINATED, "the terminated hook");
}

static bool hook_throws(lc_hooks *hooks, unsigned hook, void *task) {
    switch (hook) {
    case LC_HOOK_WORKER_START:
        return worker_start(hooks);
    case LC_HOOK_BEFORE:
        return before(hooks, pool_known_task(task, "pool.hooks", "gave the before hook"));
    case LC_HOOK_AFTER:
        return after(hooks, pool_known_task(task, "pool.hooks", "gave the after hook"));
    case LC_HOOK_UNCAUGHT:
        return uncaught(hooks);
    case LC_HOOK_REJECTED:
        return !lc_on_target_thread() && strikes(hooks, hook, "the rejection hook");
    case LC_HOOK_TERMINATED:
        return terminated(hooks);
    default:
        lc_fail_rule("pool.hooks", "lc_hook_call gets one LC_HOOK_ point", "it got %#x", hook);
    }
}

int lc_hook_call(lc_hooks *hooks, unsigned hook, void *task) {
    if (!hooks) {
        return 0;
    }
    lc_step();
    if (hook == LC_HOOK_NEW_THREAD) {
        return new_thread(hooks);
    }
    return hook_throws(hooks, hook, task) ? lc_throw(hooks->throw_form) : 0;
}
