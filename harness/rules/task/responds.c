#include "harness/rules/task/fixture/trial.h"

static void check_bounds(const trial_outcome *outcome) {
    static const char expected[] = "a cancelled task ends within the bounds that it declares";
    const lc_task_adapter *task = task_adapter();
    LC_CHECK(task->max_effects == 0 || outcome->effects <= task->max_effects, expected,
             "it started %u more effects, and max_effects is %u", outcome->effects,
             task->max_effects);
    LC_CHECK(task->max_steps == 0 || !outcome->steps_are_exact || outcome->steps <= task->max_steps,
             expected, "it took %u more steps, and max_steps is %u", outcome->steps,
             task->max_steps);
    LC_CHECK(task->max_delay_ns == 0 || !lc_time_is_exact() ||
                 outcome->delay_ns <= task->max_delay_ns,
             expected, "it went on for %.6g ms, and max_delay_ns allows %.6g ms",
             (double)outcome->delay_ns / LC_MS, (double)task->max_delay_ns / LC_MS);
}

static void cancel_and_wait(trial_plan plan) {
    trial *run = trial_prepare();
    const trial_outcome outcome = trial_run(run, plan, true);
    check_bounds(&outcome);
    if (outcome.asked && (outcome.result != LC_TASK_DONE || outcome.saw_cancel)) {
        lc_exercised();
    } else {
        lc_not_applicable("no request ever cut the task short; declare max_steps, max_effects or "
                          "max_delay_ns to say how soon one should");
    }
    trial_destroy(run);
}

static void at_each_check(void) { cancel_and_wait(CANCEL_AT_A_CHECK); }
static void at_each_step(void) { cancel_and_wait(CANCEL_ANYWHERE); }
static void after_a_fault(void) { cancel_and_wait(CANCEL_AFTER_A_FAULT); }

LC_RULE(.id = "task.responds", .level = LC_PROMISED,
        .statement = "A cancelled task ends, within the steps, effects and time that it declares, "
                     "also from a retry loop.",
        .source = "JCiP 7.1.1, 7.1.3",
        .reason = "A stop takes as long as the longest stretch that never looks at the request.",
        .mend =
            "Check for the request in every loop, retry loops included, and block only in calls "
            "that it wakes. With a signal, unblock it only inside ppoll or pselect.",
        .scenarios = {SWEEPS(at_each_check, at_each_step),
                      {.name = "retrying",
                       .run = after_a_fault,
                       .faults = "disk-full io-error no-descriptor",
                       .needs_fault = true,
                       .effort = 50},
                      {.name = "stuck",
                       .run = after_a_fault,
                       .needs = {.promises = LC_BEARS_STUCK_IO},
                       .faults = "stuck-io",
                       .needs_fault = true,
                       .effort = 25}});
