#include "harness/rules/queue/fixture/fixture.h"

static void generated(void) { queue_check_history("abort"); }

LC_RULE(.id = "queue.abort", .level = LC_PROMISED,
        .statement = "An abort releases every call that is blocked, and no later one. The queue "
                     "keeps its items and goes on working.",
        .source = "JCiP 7.1.1",
        .reason = "A waiter sleeps through the abort that was to stop it, or a queue that is used "
                  "again fails calls for no reason.",
        .mend = "Count the aborts, broadcast on both conditions, and let each waiter compare the "
                "count with the one it began with.",
        .needs = {.operations = "abort", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {LC_GENERATED(generated, .effort = 100)});
