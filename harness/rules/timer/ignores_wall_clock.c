#include "harness/rules/timer/fixture/fixture.h"

enum { MOST_TURNS = 100 };

/* Time is not exact after a jump, so lateness is judged by the turns that the service let go by. */
static void clock_is_set(void) {
    timer_trial *const trial = timer_open();
    const bool is_periodic =
        timer_adapter()->schedule_periodic != NULL && lc_variant("timer", "once|periodic") == 1;
    lc_timer *const timer =
        timer_schedule(trial, TIMER_QUICK, 3 * lc_short_time(), is_periodic ? lc_short_time() : 0);
    const int64_t turn = lc_short_time() + timer_adapter()->resolution_ns;
    for (int turns = 0; timer->is_accepted && lc_count(&timer->ends) < (is_periodic ? 2 : 1);
         turns++) {
        LC_CHECK(turns < MOST_TURNS, "a timer fires when it is due, whatever the wall clock does",
                 "timer %d had not, %d s later", timer->number,
                 (int)((lc_now() - timer_latest(timer)) / LC_SECONDS));
        lc_sleep(turn);
        lc_settle();
    }
    lc_exercised();
    lc_aside(true);
    timer_destroy(trial);
}

LC_RULE(.id = "timer.ignores-wall-clock", .level = LC_PROMISED,
        .statement = "Setting the wall clock makes no timer early or late.", .source = "JCiP 6.2.5",
        .reason = "When the clock is set, every timeout fires at once, or none does for as long as "
                  "it was set back.",
        .mend = "Keep deadlines on CLOCK_MONOTONIC, and wait on that clock too: "
                "pthread_condattr_setclock, or std::chrono::steady_clock.",
        .needs = {.promises = LC_TIMER_MONOTONIC, .control = true},
        .scenarios = {{"clock-is-set", clock_is_set, .faults = "clock-jump", .needs_fault = true,
                       .effort = 20}});
