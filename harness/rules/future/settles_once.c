#include "harness/rules/future/fixture/fixture.h"

enum { MOST_WAITERS = 3, MOST_CANCELLERS = 2 };

#define ALL_AGREE "every waiter wakes with the future's one outcome"

typedef struct canceller {
    lc_future_task *task;
    future_mode mode;
} canceller;

static void cancel_now(void *argument) {
    const canceller *const self = argument;
    future_cancel(self->task, self->mode);
}

static void check_agrees(lc_call_result first, lc_call_result later) {
    LC_CHECK(first == later, ALL_AGREE, "one wait returned %s and another %s",
             caller_result_name(first), caller_result_name(later));
}

/* The task's end races the cancels, while waiters are blocked or arriving. */
static void race(lc_future_task *task, unsigned cancellers) {
    const bool shared = !lc_limited(LC_FUTURE_ONE_GET);
    const unsigned waiting = shared ? lc_shape("waiters", 1, MOST_WAITERS) : 1;
    const caller_moment moment = caller_any_moment();
    canceller order = {task, cancellers > 0 ? future_pick_mode() : FUTURE_QUIETLY};
    caller *waiters[MOST_WAITERS] = {NULL};
    lc_actor *actors[MOST_CANCELLERS];
    for (unsigned i = 0; i < waiting; i++) {
        waiters[i] = future_hold_waiter(task);
        caller_reach(waiters[i], moment);
    }
    for (unsigned i = 0; i < cancellers; i++) {
        actors[i] = lc_spawn("canceller", cancel_now, &order);
    }
    future_release_task(task);
    /* A cancel may wait for a task that only a waiter would start. */
    for (unsigned i = 0; i < waiting; i++) {
        caller_allow(waiters[i]);
    }
    for (unsigned i = 0; i < cancellers; i++) {
        lc_join(actors[i]);
    }
    const lc_call_result outcome = future_finish_waiter(waiters[0], ALL_AGREE);
    for (unsigned i = 1; i < waiting; i++) {
        check_agrees(outcome, future_finish_waiter(waiters[i], ALL_AGREE));
    }
    if (shared) {
        lc_settle();
        check_agrees(outcome, future_get(task, ALL_AGREE));
    }
    lc_exercised();
}

static void end_races_cancel(void) {
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_DEAF);
    future_let_throw(task);
    if (future_submit(task)) {
        race(task, future_can_cancel() ? lc_shape("cancellers", 0, MOST_CANCELLERS) : 0);
    }
    future_close(trial);
}

static void ends_at_each_step(void) {
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_DEAF);
    if (future_start(task)) {
        caller *const waiter = future_hold_waiter(task);
        caller_reach(waiter, CALLER_BLOCKED);
        future_cancel_haltingly(task, future_pick_mode(), task);
        future_release_task(task);
        future_finish_waiter(waiter, ALL_AGREE);
        lc_exercised();
    }
    future_close(trial);
}

static void outcome_lasts(void) {
    const char *const expected = "a future keeps its outcome";
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_BRIEF);
    future_let_throw(task);
    if (future_submit(task)) {
        const lc_call_result first = future_get(task, "get gives the task's outcome");
        if (!lc_limited(LC_FUTURE_ONE_GET)) {
            if (future_can_cancel()) {
                future_cancel(task, future_pick_mode());
            }
            const lc_call_result second = future_get(task, expected);
            LC_CHECK(first == second, expected, "get returned %s, and later %s",
                     caller_result_name(first), caller_result_name(second));
        }
        lc_exercised();
    }
    future_close(trial);
}

static void generated(void) { future_check_history("get"); }

LC_RULE(.id = "future.settles-once", .level = LC_SAFETY,
        .statement = "Exactly one of result, error and cancel settles a future. Every waiter "
                     "wakes, and all get that outcome.",
        .source = "JCiP 7.1.5",
        .reason = "A caller whose cancel succeeded undoes or repeats the work, while another acts "
                  "on its result. A waiter that is not woken waits for good.",
        .mend = "Settle in one function that checks and sets the state under the lock, does "
                "nothing if it is set already, and wakes all waiters.",
        .scenarios = {{"end-races-cancel", end_races_cancel,
                       .needs = {.no_limits = LC_OWNER_THREAD_ONLY}, .faults = "task-throws"},
                      {"ends-at-each-step", ends_at_each_step,
                       .needs = {.operations = FUTURE_ANY_CANCEL,
                                 .no_limits = LC_OWNER_THREAD_ONLY,
                                 .control = true},
                       .sweeps_moments = true, .effort = 40},
                      {"outcome-lasts", outcome_lasts, .faults = "task-throws", .effort = 25},
                      LC_GENERATED(generated, .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
                                   .faults = "task-throws", .effort = 80)});
