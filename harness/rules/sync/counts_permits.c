#include "harness/rules/sync/fixture/fixture.h"

LC_RULE(.id = "sync.counts-permits", .level = LC_SAFETY,
        .statement = "No more permits are out than a semaphore has, and no waiter sleeps beside a "
                     "free one. A timed acquire gives up when its time has run out.",
        .source = "JCiP 5.5.3",
        .reason =
            "The bound gives way under load, or callers wait for a resource that stands idle.",
        .mend = "Wake a waiter at every release, not only when the count was zero, and test the "
                "count again after each wait.",
        .needs = {.operations = "acquire", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {LC_GENERATED(sync_check_semaphore_history, .effort = 150)});
