#include "harness/rules/thread/fixture/fixture.h"

static void interrupt_early(thread_blocker blocker) {
    const bool racing = lc_variant("moment", "before-the-call|racing") == 1;
    thread_interrupt_call(blocker, racing ? CALLER_RACING : CALLER_NOT_YET_IN);
}

static void entering_sleep(void) { interrupt_early(THREAD_SLEEP); }
static void entering_wait(void) { interrupt_early(THREAD_WAIT); }
static void entering_join(void) { interrupt_early(THREAD_JOIN); }

LC_RULE(.id = "thread.checks-on-entry", .level = LC_PROMISED,
        .statement = "An interrupt sent before a blocking call, or as it begins, is not lost.",
        .source = "JCiP 7.1.1",
        .reason = "The sender cannot know whether the thread has blocked yet. A wakeup that comes "
                  "between the check and the wait leaves it asleep with its status set.",
        .mend = "Check the status and start to wait under the lock that interrupt takes.",
        .needs = {.operations = "interrupt sleep|wait|join"},
        .scenarios = {{"sleep", entering_sleep, .needs = {.operations = "sleep"}},
                      {"wait", entering_wait, .needs = {.operations = "wait"}},
                      {"join", entering_join, .needs = {.operations = "join"}}});
