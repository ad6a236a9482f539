#include "harness/rules/task/fixture/trial.h"

static void cancel_once(trial_plan plan) {
    trial *run = trial_prepare();
    trial_await_commit(run);
    const trial_outcome outcome = trial_run(run, plan, false);
    const lc_task_shown shown = task_adapter()->inspect(trial_state(run));
    /* A task that gives up on an error has not been cut short by the request. */
    const bool gave_up = outcome.result == LC_TASK_FAILED && trial_was_disturbed();
    if (outcome.asked && !gave_up) {
        LC_CHECK(shown != LC_SHOWS_PART, "a cancelled task shows all of its work or none",
                 "it %s with only a part done", trial_ending(outcome.result));
        /* With the request left set, its caller can tell that success may be hollow. */
        LC_CHECK(shown == LC_SHOWS_ALL || outcome.result != LC_TASK_DONE ||
                     outcome.request_stands || outcome.may_be_kept,
                 "a task that reports success has done its work",
                 "it returned LC_TASK_DONE, and nothing shows");
        lc_exercised();
    } else {
        lc_not_applicable("the task ended before any request reached it");
    }
    trial_destroy(run);
}

static void at_each_check(void) { cancel_once(CANCEL_AT_A_CHECK); }
static void at_each_step(void) { cancel_once(CANCEL_ANYWHERE); }

LC_RULE(.id = "task.commits-whole", .level = LC_PROMISED,
        .statement = "A task cancelled past its commit point finishes; before it, nothing shows.",
        .source = "Ops",
        .reason = "Half of a change, such as a record without its audit entry, is a state that "
                  "nothing else expects.",
        .mend = "Make the last check before the first step that shows, and hold cancellation off "
                "until the last one is done.",
        .needs = {.operations = "inspect"}, .scenarios = {SWEEPS(at_each_check, at_each_step)});
