#include "harness/rules/thread/fixture/fixture.h"

static void in_sleep(void) { thread_interrupt_call(THREAD_SLEEP, CALLER_BLOCKED); }
static void in_wait(void) { thread_interrupt_call(THREAD_WAIT, CALLER_BLOCKED); }
static void in_join(void) { thread_interrupt_call(THREAD_JOIN, CALLER_BLOCKED); }

LC_RULE(.id = "thread.wakes-blocked", .level = LC_PROMISED,
        .statement = "An interrupt ends a sleep, a wait or a join early. The call says so and, if "
                     "promised, clears the status.",
        .source = "JCiP 7.1.1",
        .reason = "A blocked thread polls no flag, so a stop takes as long as its longest wait.",
        .mend = "Block on something that interrupt signals, such as a condition variable of the "
                "thread's own, and never in plain nanosleep or pthread_join.",
        .needs = {.operations = "interrupt sleep|wait|join"},
        .scenarios = {{"sleep", in_sleep, .needs = {.operations = "sleep"}, .effort = 50},
                      {"wait", in_wait, .needs = {.operations = "wait"}, .effort = 50},
                      {"join", in_join, .needs = {.operations = "join"}, .effort = 50}});
