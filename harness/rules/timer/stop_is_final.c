#include "harness/rules/timer/fixture/fixture.h"

static void as_it_fires(void) {
    timer_trial *const trial = timer_open();
    const timer_habit habit = lc_variant("callback", "quick|slow") == 1 ? TIMER_SLOW : TIMER_QUICK;
    for (unsigned left = lc_shape("timers", 0, 2); left > 0; left--) {
        timer_schedule(trial, habit, lc_short_time(), 0);
    }
    lc_sleep(lc_shape("stop after", 0, 1) * lc_short_time());
    if (timer_adapter()->stop != NULL && lc_variant("by", "destroy|stop") == 1) {
        timer_stop(trial);
        lc_sleep(2 * lc_short_time());
    }
    timer_destroy(trial);
    lc_exercised();
}

static void generated(void) { timer_check_history(timer_adapter()->stop != NULL ? "stop" : NULL); }

LC_RULE(.id = TIMER_STOPS, .level = LC_SAFETY,
        .statement = "Stop and destroy return, whatever timers there are, and no callback runs or "
                     "starts after them.",
        .source = "JCiP 7.2",
        .reason = "A callback that was taken from the list just before the stop runs on its "
                  "owner's freed state.",
        .mend = "Set the stop flag under the lock, wake the service's threads and join them. A "
                "service that shares its thread must wait for the callback that is firing.",
        .scenarios = {{"as-it-fires", as_it_fires, .effort = 80},
                      LC_GENERATED(generated, .effort = 50)});
