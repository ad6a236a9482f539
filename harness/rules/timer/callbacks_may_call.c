#include "harness/rules/timer/fixture/fixture.h"

static void generated(void) {
    const timer_trial *const trial = timer_play("calling-back");
    if (trial != NULL && trial->calls_from_callbacks > 0) {
        lc_exercised();
    }
}

LC_RULE(.id = TIMER_CALLS_BACK, .level = LC_PROMISED,
        .statement = "A callback may schedule another timer and cancel its own. The calls return, "
                     "and a periodic timer that cancels itself does not fire again.",
        .source = "JCiP 10.1.4",
        .reason = "Ending a poll from its own callback is the usual way to. A cancel that waits "
                  "for the running callback then waits for itself.",
        .mend = "Run callbacks with no lock held, skip the wait on the service's own thread, and "
                "look at the timer's state again before scheduling its next call.",
        .needs = {.promises = LC_TIMER_CALLBACKS_MAY_CALL},
        .scenarios = {LC_GENERATED(generated, .effort = 50)});
