#include "harness/rules/timer/fixture/fixture.h"

static void whole_life(void) {
    timer_trial *const trial = timer_plan();
    if (timer_make(trial)) {
        const bool is_periodic = timer_adapter()->schedule_periodic != NULL &&
                                 lc_variant("timers", "once|periodic") == 1;
        for (unsigned left = lc_shape("count", 1, 3); left > 0; left--) {
            timer_schedule(trial, TIMER_QUICK, lc_short_time(), is_periodic ? lc_short_time() : 0);
        }
        for (lc_timer *timer = trial->timers; timer < trial->timers + trial->count; timer++) {
            lc_await(&timer->ends, timer->is_accepted, TIMER_WHEN_DUE);
        }
        timer_destroy(trial);
    }
    lc_exercised();
}

LC_RULE(.id = "timer.survives-shortage", .level = LC_SAFETY,
        .statement = "Without a thread, memory or a descriptor, create and schedule give an error "
                     "or timers that fire, and no thread is left behind an error.",
        .source = "JCiP 7.3",
        .reason = "Timeouts matter most when the machine is short of everything.",
        .mend = "Check the start of the service's thread, and allocate all that a timer needs "
                "before accepting it.",
        .scenarios = {{"whole-life", whole_life, .faults = "no-thread no-memory no-descriptor",
                       .needs_fault = true, .effort = 40}});
