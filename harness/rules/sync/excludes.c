#include "harness/rules/sync/fixture/fixture.h"

LC_RULE(.id = "sync.excludes", .level = LC_SAFETY,
        .statement = "One thread at a time holds a lock, and none waits for one that is free. A "
                     "timed lock gives up when its time has run out.",
        .source = "JCiP 13.1",
        .reason = "Two holders corrupt what the lock guards, and a waiter that misses the unlock "
                  "waits for ever.",
        .mend = "Take the lock in one atomic step, in a loop, and wake a waiter at every unlock "
                "that may have one.",
        .needs = {.operations = "lock", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {LC_GENERATED(sync_check_lock_history, .effort = 150)});
