#include "harness/rules/timer/fixture/fixture.h"

static void slow_callback(void) {
    timer_trial *const trial = timer_open();
    lc_timer *const timer = timer_schedule(trial, TIMER_SLOW, lc_short_time(), lc_short_time());
    lc_aside(true);
    lc_await(&timer->ends, timer->is_accepted ? 3 : 0, TIMER_WHEN_DUE);
    lc_not_applicable("the service refused the timer");
    if (timer->is_accepted) {
        lc_exercised();
    }
    timer_destroy(trial);
}

static void generated(void) { timer_check_history("schedule_periodic"); }

LC_RULE(.id = "timer.no-overlap", .level = LC_PROMISED,
        .statement = "A periodic callback that outlasts its period does not start again while it "
                     "is running.",
        .source = "JCiP 6.2.5, JDK",
        .reason = "Periodic tasks are written as if they had their state to themselves.",
        .mend =
            "Schedule the next call when this one has ended, not when it is handed to a worker.",
        .needs = {.operations = "schedule_periodic", .no_limits = LC_TIMER_MAY_OVERLAP},
        .scenarios = {{"slow-callback", slow_callback, .effort = 10},
                      LC_GENERATED(generated, .effort = 20)});
