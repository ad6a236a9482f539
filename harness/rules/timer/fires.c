#include "harness/rules/timer/fixture/fixture.h"

/* The service is asleep until the first timer, and must wake for the second. */
static void earlier_one_added(void) {
    timer_trial *const trial = timer_open();
    timer_schedule(trial, TIMER_QUICK, 1000 * lc_short_time(), 0);
    if (lc_variant("service", "at work|asleep") == 1) {
        lc_settle();
    }
    lc_timer *const timer = timer_schedule(trial, TIMER_QUICK, lc_short_time(), 0);
    lc_await(&timer->ends, timer->is_accepted, TIMER_WHEN_DUE);
    lc_not_applicable("the service refused the timer");
    if (timer->is_accepted) {
        lc_exercised();
    }
    lc_aside(true);
    timer_destroy(trial);
}

static void generated(void) { timer_check_history("schedule"); }

LC_RULE(.id = TIMER_FIRES, .level = LC_SAFETY,
        .statement = "A timer that was accepted fires once it is due, within two seconds if no "
                     "callback is in its way: once, or again and again if it is periodic. One that "
                     "was refused never does.",
        .source = "JCiP 6.2.5",
        .reason = "A timeout that never comes leaves its request waiting for ever.",
        .mend = "Wake the service's thread whenever the earliest deadline changes, under the lock "
                "that it holds from looking at the timers until it waits.",
        .scenarios = {{"earlier-one-added", earlier_one_added, .effort = 20},
                      LC_GENERATED(generated, .effort = 80)});
