#include "harness/rules/sync/fixture/fixture.h"

LC_RULE(.id = "sync.signals", .level = LC_PROMISED,
        .statement =
            "A signal wakes a thread that waits on the condition, and a broadcast wakes all. A "
            "wait returns with the lock held, and one that is interrupted uses no signal up.",
        .source = "JCiP 14.2, 14.3",
        .reason = "A lost signal leaves a waiter asleep although what it waits for has come about.",
        .mend = "Join the waiters before letting go of the lock, and have a waiter that leaves for "
                "an interrupt pass its signal on.",
        .needs = {.operations = "wait", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {LC_GENERATED(sync_check_condition_history, .effort = 150)});
