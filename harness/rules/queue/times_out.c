#include "harness/rules/queue/fixture/fixture.h"

static void generated(void) { queue_check_history("put_within take_within"); }

LC_RULE(.id = "queue.times-out", .level = LC_PROMISED,
        .statement = "A timed put or take gives up when its time has run out: not before, and not "
                     "long after.",
        .source = "JCiP 5.3",
        .reason = "A consumer takes an early timeout for the end of its input, or a producer "
                  "misses its own deadline.",
        .mend = "Work out one deadline before the loop, and wait against it each time round.",
        .needs = {.operations = "put_within|take_within", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {LC_GENERATED(generated, .effort = 100)});
