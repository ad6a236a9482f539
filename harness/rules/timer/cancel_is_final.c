#include "harness/rules/timer/fixture/fixture.h"

static void as_it_fires(void) {
    timer_trial *const trial = timer_open();
    const bool is_periodic =
        timer_adapter()->schedule_periodic != NULL && lc_variant("timer", "once|periodic") == 1;
    lc_timer *const timer =
        timer_schedule(trial, TIMER_QUICK, lc_short_time(), is_periodic ? lc_short_time() : 0);
    lc_sleep(lc_shape("cancel after", 0, 2) * lc_short_time());
    lc_not_applicable("no cancel took effect");
    if (timer_claim(timer) && timer_cancel(timer) != LC_TIMER_REFUSED) {
        lc_sleep(3 * lc_short_time());
        lc_exercised();
    }
    lc_aside(true);
    timer_destroy(trial);
}

static void generated(void) { timer_check_history("cancel"); }

LC_RULE(.id = TIMER_CANCELS, .level = LC_PROMISED,
        .statement =
            "A cancel does what it answers: after LC_TIMER_OVER the callback neither runs nor "
            "starts, and after LC_TIMER_ASKED only a call that was already due may come.",
        .source = "JCiP 7.1.5",
        .reason = "The owner frees what the callback uses as soon as cancel has returned.",
        .mend = "Note under the lock which timer is firing. Let cancel wait until that is over, "
                "and mark the timer so that it is not scheduled again.",
        .needs = {.operations = "cancel"},
        .scenarios = {{"as-it-fires", as_it_fires, .effort = 80},
                      LC_GENERATED(generated, .effort = 80)});
