#include "harness/rules/task/fixture/trial.h"

static const char *unless_unreadable(void) {
    return request_can_be_read() || request_is_bare_signal()
               ? NULL
               : "the adapter has neither is_cancelled nor flag, to show that a request stands";
}

static const char *how_it_was_lost(void) {
    if (lc_promises(LC_STOPS_ON_PTHREAD_CANCEL)) {
        return "left cancellation disabled";
    }
    return request_is_bare_signal() ? "said nothing of the call that the signal interrupted"
                                    : "the request was no longer set";
}

static void cancel_once(trial_plan plan) {
    trial *run = trial_prepare();
    const trial_outcome outcome = trial_run(run, plan, false);
    /* On the OS scheduler a signal may still be on its way. */
    const bool sure = task_adapter()->signal == 0 || lc_controlled() || outcome.saw_cancel;
    if (outcome.asked && outcome.result == LC_TASK_CANCELLED) {
        lc_exercised();
    } else if (outcome.may_be_kept) {
        lc_not_applicable("the signal handler keeps the request, so name its flag in the adapter");
    } else if (outcome.reached && sure) {
        LC_CHECK(outcome.request_stands, "a cancelled task says so, or leaves the request set",
                 "it %s, and %s", trial_ending(outcome.result), how_it_was_lost());
        lc_exercised();
    } else {
        lc_not_applicable("the task ended before any request reached it");
    }
    trial_destroy(run);
}

static void at_each_check(void) { cancel_once(CANCEL_AT_A_CHECK); }
static void at_each_step(void) { cancel_once(CANCEL_ANYWHERE); }

LC_RULE(.id = "task.never-swallows", .level = LC_PROMISED,
        .statement =
            "A request to stop, at any point, is reported by the task or is still set when "
            "it returns.",
        .source = "JCiP 7.1.2, 7.1.3",
        .reason = "The thread belongs to someone else. If the task eats the request, its owner "
                  "carries on and a shutdown waits for ever.",
        .mend = "Return the cancellation to the caller. Where the result cannot carry it, set the "
                "status again, or restore the cancel state, before returning.",
        .needs = {.unless = unless_unreadable}, .scenarios = {SWEEPS(at_each_check, at_each_step)});
