#include "harness/rules/timer/fixture/fixture.h"

static void generated(void) { timer_check_history(NULL); }

static const char *unless_callbacks_may_throw(void) {
    return timer_adapter()->throws != 0 ? NULL
                                        : "the adapter declares no `throws` that it survives";
}

LC_RULE(.id = "timer.survives-throw", .level = LC_PROMISED,
        .statement = "A callback that throws may end its own timer, but the other timers fire, and "
                     "cancel and stop still return.",
        .source = "JCiP 6.2.5",
        .reason = "One failing callback silently ends the thread that every timeout of the program "
                  "depends on.",
        .mend = "Catch around each callback, report the error, and clear the note of which timer "
                "is firing on that path too.",
        .needs = {.unless = unless_callbacks_may_throw},
        .scenarios = {
            LC_GENERATED(generated, .faults = "task-throws", .needs_fault = true, .effort = 50)});
