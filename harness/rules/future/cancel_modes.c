#include "harness/rules/future/fixture/fixture.h"

static void check_queries(const lc_future_task *task, const char *expected, bool done,
                          bool cancelled) {
    const lc_future_adapter *const target = future_adapter();
    LC_CHECK(target->is_done == NULL || target->is_done(task->future) == done, expected,
             "is_done returned %s", done ? "false" : "true");
    LC_CHECK(target->is_cancelled == NULL || target->is_cancelled(task->future) == cancelled,
             expected, "is_cancelled returned %s", cancelled ? "false" : "true");
}

static void interrupts_if_asked(void) {
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_LISTENING);
    const future_mode mode = future_pick_mode();
    if (future_start(task)) {
        const bool refused = future_cancel(task, mode) == LC_FUTURE_REFUSED;
        if (mode == FUTURE_QUIETLY || refused) {
            lc_settle();
            future_release_task(task);
            lc_await(&task->ends, 1, "a running task that is not interrupted is left to end");
            LC_CHECK(lc_count(&task->interrupts) == 0,
                     "only a cancel_interrupting that takes effect interrupts the task",
                     "%s interrupted the running task%s", future_mode_name(mode),
                     refused ? ", though it returned LC_FUTURE_REFUSED" : "");
            lc_exercised();
        } else if (future_make_firm(task)) {
            future_await_interrupt(task, "cancel_interrupting interrupts a running task");
            lc_exercised();
        }
    }
    future_close(trial);
}

static void too_late(void) {
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_BRIEF);
    const future_mode mode = future_pick_mode();
    future_let_throw(task);
    if (future_submit(task)) {
        const lc_call_result outcome = future_get(task, "get gives the task's outcome");
        future_cancel(task, mode);
        LC_CHECK(!future_cancel_succeeded(task), "a cancel fails once the future is done",
                 "%s succeeded after get had returned %s", future_mode_name(mode),
                 caller_result_name(outcome));
        check_queries(task, "a future whose task has ended is done, and not cancelled", true,
                      false);
        lc_exercised();
    }
    future_close(trial);
}

static void done_and_cancelled(void) {
    const char *const expected = "a cancelled future is done and cancelled";
    future_trial *const trial = future_open(1);
    lc_future_task *const blocker = future_new_task(trial, FUTURE_DEAF);
    const bool queued = lc_promises(LC_FUTURE_QUEUES) && lc_variant("task", "running|queued") == 1;
    lc_future_task *const task = queued ? future_new_task(trial, FUTURE_BRIEF) : blocker;
    const future_mode mode = future_pick_mode();
    if (future_start(blocker) && (!queued || future_submit(task))) {
        future_cancel(task, mode);
        if (lc_promises(LC_FUTURE_CANCELS_AT_ONCE) && future_make_firm(blocker)) {
            LC_CHECK(future_cancel_succeeded(task), "a cancel settles an unsettled future",
                     "%s did not succeed on a %s task", future_mode_name(mode),
                     queued ? "queued" : "running");
            check_queries(task, expected, true, true);
        } else {
            future_release_task(blocker);
        }
        if (future_get(task, "get on a cancelled future returns") == LC_CALL_CANCELLED) {
            check_queries(task, expected, true, true);
            lc_exercised();
        }
    }
    future_close(trial);
}

static void generated(void) { future_check_history("cancel cancel_interrupting"); }

LC_RULE(.id = "future.cancel-modes", .level = LC_PROMISED,
        .statement = "A cancel interrupts a running task if it is asked to, and only then. It "
                     "fails once the future is done. A cancelled future is done and cancelled.",
        .source = "JCiP 7.1.5",
        .reason = "Callers use the quiet mode for tasks that cannot bear an interrupt, and the "
                  "other for tasks that would never end without one.",
        .mend = "Settle the future under its lock, return false if it had settled, and interrupt "
                "the runner only after a success in the interrupting mode.",
        .needs = {.operations = FUTURE_ANY_CANCEL},
        .scenarios = {
            {"interrupts-if-asked", interrupts_if_asked, .needs = {.operations = "interrupted"},
             .effort = 40},
            {"too-late", too_late, .faults = "task-throws", .effort = 25},
            {"done-and-cancelled", done_and_cancelled, .effort = 40},
            LC_GENERATED(generated, .needs = {.no_limits = LC_OWNER_THREAD_ONLY}, .effort = 80)});
