#include "harness/rules/future/fixture/fixture.h"

typedef struct cancellation {
    lc_future_task *task;
    lc_future_cancel_result answer;
} cancellation;

static void cancel_now(void *argument) {
    cancellation *const self = argument;
    self->answer = future_cancel(self->task, FUTURE_INTERRUPTING);
}

static void action_then_interrupt(void) {
    const lc_future_adapter *const target = future_adapter();
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_LISTENING);
    task->needs_action = true;
    if (target->hook_throws != 0) {
        trial->action_throw_form = lc_throw_form(target->hook_throws);
    }
    if (future_start(task)) {
        cancellation call = {task, LC_FUTURE_ASKED};
        lc_try(cancel_now, &call); /* the action's exception may come out of the cancel */
        if (call.answer == LC_FUTURE_REFUSED && lc_count(&task->actions) == 0) {
            lc_not_applicable("cancel_interrupting refuses a running task");
        } else if (future_make_firm(task)) {
            future_await_action(task, "cancel_interrupting runs the task's cancel action");
            if (target->interrupted != NULL) {
                future_await_interrupt(
                    task, "the task is interrupted as well, even if its cancel action throws");
            }
            lc_exercised();
        }
    }
    future_close(trial);
}

static void no_cancel_no_action(void) {
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_BRIEF);
    task->needs_action = true;
    if (future_submit(task)) {
        future_get(task, "get gives the task's outcome");
    }
    future_close(trial);
    LC_CHECK(lc_count(&task->actions) == 0, "only a cancel runs the cancel action",
             "it ran for a task that nobody had cancelled");
}

LC_RULE(.id = "future.custom-cancel", .level = LC_PROMISED,
        .statement = "A cancel runs the task's own cancel action, and interrupts the task even if "
                     "that action throws.",
        .source = "JCiP 7.1.7",
        .reason = "A task that is blocked on a socket does not see an interrupt until its action "
                  "shuts the socket down, and one that is blocked elsewhere needs the interrupt.",
        .mend = "Keep the action in the future and call it from cancel, with no lock held. Send "
                "the interrupt on every way out of that call.",
        .needs = {.operations = "submit_with_action"},
        .scenarios = {
            {"action-then-interrupt", action_then_interrupt, .faults = "hook-throws", .effort = 50},
            {"no-cancel-no-action", no_cancel_no_action, .effort = 10}});
