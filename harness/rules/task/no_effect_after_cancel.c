#include "harness/rules/task/fixture/trial.h"

static void cancel_once(trial_plan plan) {
    trial *run = trial_prepare();
    trial_forbid_late_effects(run);
    const trial_outcome outcome = trial_run(run, plan, false);
    if (outcome.saw_cancel && outcome.all_effects > 0) {
        lc_exercised();
    } else {
        lc_not_applicable("the task must call lc_task_effect, and be seen to notice the request: "
                          "by reading its flag, by an EINTR, or through lc_task_saw_cancel");
    }
    trial_destroy(run);
}

static void at_each_check(void) { cancel_once(CANCEL_AT_A_CHECK); }
static void at_each_step(void) { cancel_once(CANCEL_ANYWHERE); }

LC_RULE(.id = "task.no-effect-after-cancel", .level = LC_PROMISED,
        .statement = "Once a task has seen the request to stop, it starts no new side effect.",
        .source = "Ops",
        .reason =
            "Whoever cancelled believes that the work has stopped, and may already be undoing "
            "it or doing it again.",
        .mend = "Leave every enclosing loop when the request is seen. Logging it is not enough.",
        .scenarios = {SWEEPS(at_each_check, at_each_step)});
