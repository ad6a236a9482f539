#include "harness/rules/pool/fixture/gate.h"
#include "harness/rules/pool/fixture/hook_calls.h"

#define ONLY(event) (1U << (event))

static const char *const event_names[] = {"completed", "failed",  "cancelled",     "deadline",
                                          "shutdown",  "dropped", "cleanup failed"};

/* `allowed` is a set of events. */
static void check_fate(const lc_task *task, unsigned allowed, const char *truth) {
    const int cleanups = lc_count(&task->events[LC_EVENT_CLEANUP_FAILED]);
    int fates = 0;
    for (unsigned event = 0; event < LC_EVENT_CLEANUP_FAILED; event++) {
        const int count = lc_count(&task->events[event]);
        LC_CHECK(count == 0 || (allowed & ONLY(event)), "each event names what became of its task",
                 "task %d %s, and its event says \"%s\"", task->number, truth, event_names[event]);
        fates += count;
    }
    LC_CHECK(cleanups == task->after_threw, "a failed cleanup is an event of its own",
             "the after hook of task %d %s, with %d such events", task->number,
             task->after_threw ? "threw" : "did not throw", cleanups);
    LC_CHECK(fates == 1 || (fates == 0 && task->after_threw),
             "each accepted task has exactly one fate", "task %d %s, and got %d events",
             task->number, truth, fates);
}

static void check_ordinary(const lc_task *task) {
    if (task->threw) {
        check_fate(task, ONLY(LC_EVENT_FAILED), "threw");
    } else {
        check_fate(task, ONLY(LC_EVENT_COMPLETED), "ran to its end");
    }
}

static void ordinary_ends(void) {
    pool_trial *trial = pool_plan_hooked(pool_any_config(), LC_HOOK_AFTER);
    pool_pick_batch(trial, 1, 3);
    if (lc_fault_armed("task-throws") && !lc_fault_armed("hook-throws")) {
        pool_pick_throw_form(trial);
    }
    if (!pool_start(trial)) {
        return;
    }
    pool_submit_batch(trial);
    pool_close(trial);
    FOR_EACH_TASK(task, trial) {
        if (pool_accepted(task)) {
            check_ordinary(task);
        }
    }
    pool_exercised(trial);
}

typedef enum cause { CANCEL, DEADLINE, SHUTDOWN } cause;

static cause pick_cause(void) {
    const lc_pool_adapter *adapter = pool_adapter();
    return (cause)POOL_PICK("stopped by", {"cancel", adapter->cancel != NULL},
                            {"deadline", adapter->submit_timed != NULL},
                            {"shutdown_now", adapter->shutdown_now != NULL});
}

static void check_stopped(const lc_task *task, cause why) {
    static const lc_event if_running[] = {LC_EVENT_CANCELLED, LC_EVENT_DEADLINE, LC_EVENT_SHUTDOWN};
    static const lc_event if_waiting[] = {LC_EVENT_CANCELLED, LC_EVENT_DEADLINE, LC_EVENT_DROPPED};
    static const char *const truths[] = {"was cancelled", "ran out of time",
                                         "was stopped with the pool"};
    if (lc_count(&task->starts) == 0) {
        check_fate(task, ONLY(if_waiting[why]) | ONLY(if_running[why]), truths[why]);
    } else if (task->cut_short) {
        check_fate(task, ONLY(if_running[why]), truths[why]);
    } else {
        check_fate(task, ONLY(if_running[why]) | ONLY(LC_EVENT_COMPLETED),
                   "ended as it was being stopped");
    }
}

/* One task runs and one waits behind it, and both are stopped. */
static void stopped_tasks(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 1));
    if (!trial) {
        return;
    }
    const cause why = pick_cause();
    const int64_t timeout = why == DEADLINE ? pool_time(LC_SECONDS) : 0;
    pool_gate *gate = pool_new_gate(trial);
    gate->yields_to_interrupts = true;
    trial->may_drop = true;
    lc_aside(true);
    lc_task *const tasks[] = {pool_gate_submit_timed(gate, timeout),
                              pool_gate_submit_timed(gate, timeout)};
    pool_gate_make_firm(gate);
    if (lc_variant("work", "just submitted|under way")) {
        lc_settle();
    }
    pool_stop_by(trial, why == SHUTDOWN ? POOL_SHUTDOWN_NOW : POOL_NO_STOP);
    for (size_t i = COUNT_OF(tasks); why == CANCEL && i-- > 0;) {
        if (pool_accepted(tasks[i])) {
            pool_cancel(tasks[i]);
        }
    }
    lc_sleep(pool_time(5 * LC_SECONDS));
    pool_gate_open(gate);
    if (why != SHUTDOWN && pool_adapter()->wait_idle) {
        pool_wait_idle(trial);
    }
    pool_close(trial);
    FOR_EACH_TASK(task, trial) {
        if (pool_accepted(task)) {
            check_stopped(task, why);
        }
    }
    pool_exercised(trial);
}

static void generated(void) {
    const pool_trial *trial = pool_play(&(pool_theme){0});
    if (!trial) {
        return;
    }
    FOR_EACH_TASK(task, trial) {
        const unsigned stops =
            (trial->may_drop ? ONLY(LC_EVENT_SHUTDOWN) | ONLY(LC_EVENT_DROPPED) : 0) |
            (task->is_withdrawn ? ONLY(LC_EVENT_CANCELLED) : 0) |
            (task->work.timeout_ns > 0 ? ONLY(LC_EVENT_DEADLINE) : 0);
        if (pool_accepted(task) && stops == 0) {
            check_ordinary(task);
        } else if (pool_accepted(task)) {
            const bool ran_through = lc_count(&task->ends) > 0 && !task->cut_short;
            check_fate(task, stops | (ran_through ? ONLY(LC_EVENT_COMPLETED) : 0),
                       ran_through ? "ended as it was being stopped" : "was stopped");
        }
    }
    lc_exercised();
}

LC_RULE(.id = "pool.tells-why", .level = LC_PROMISED,
        .statement = "Events tell completion, failure, cancellation, deadline, shutdown, a dropped"
                     " task and a failed cleanup apart, and each accepted task gets exactly one "
                     "fate.",
        .source = "Ops",
        .reason = "Every routine stop pages someone with errors, real errors drown among them, "
                  "and the counts do not add up.",
        .mend = "Record the reason where the task is stopped, and send one event, from one "
                "place, when the pool is done with it.",
        .needs = {.promises = LC_TELLS_WHY},
        .scenarios = {{.name = "ordinary-ends",
                       .run = ordinary_ends,
                       .faults = "task-throws hook-throws",
                       .effort = 25},
                      {.name = "stopped-tasks",
                       .run = stopped_tasks,
                       .needs = {.operations = "interrupted cancel|submit_timed|shutdown_now"},
                       .effort = 40},
                      LC_GENERATED(generated, .effort = 15)});
