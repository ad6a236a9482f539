#include "harness/rules/timer/fixture/fixture.h"

/* Each later timer wakes the service, which must not take that for the first one's time. */
static void woken_meanwhile(void) {
    timer_trial *const trial = timer_open();
    lc_timer *const timer = timer_schedule(trial, TIMER_QUICK, 4 * lc_short_time(), 0);
    for (unsigned left = lc_shape("later timers", 0, 2); left > 0; left--) {
        lc_sleep(lc_short_time());
        timer_schedule(trial, TIMER_QUICK, left * lc_short_time(), 0);
    }
    lc_aside(true);
    lc_await(&timer->ends, timer->is_accepted, TIMER_WHEN_DUE);
    lc_not_applicable("the service refused the timer");
    if (timer->is_accepted) {
        lc_exercised();
    }
    timer_destroy(trial);
}

static void generated(void) { timer_check_history("schedule schedule_periodic"); }

LC_RULE(.id = "timer.never-early", .level = LC_SAFETY,
        .statement = "No call comes before its delay, and the periods before it, have passed.",
        .source = "JCiP 6.2.5",
        .reason = "A request is failed before its time is up, or a retry comes while its back-off "
                  "should still hold.",
        .mend = "After every wait compare the deadline with the clock, and do not trust the reason "
                "for waking. Round delays up.",
        .scenarios = {{"woken-meanwhile", woken_meanwhile, .effort = 20},
                      LC_GENERATED(generated, .effort = 30)});
