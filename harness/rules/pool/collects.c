#include "harness/rules/pool/fixture/fixture.h"

static void generated(void) {
    pool_check_history(&(pool_theme){.focus = "collect", .keeps_results = true});
}

LC_RULE(.id = "pool.collects", .level = LC_PROMISED,
        .statement = "Each task's result is collected once, after the task has ended, and in the "
                     "order of submission if that is promised. A collector wakes when it is ready.",
        .source = "JCiP 6.3.5",
        .reason = "A reader of results hangs beside one that is ready, or writes blocks of output "
                  "in the wrong order.",
        .mend = "Queue each result and wake every collector under one lock, since the one that is "
                "woken may be waiting for another result.",
        .needs = {.operations = "collect"},
        .scenarios = {LC_GENERATED(generated, .effort = 50),
                      {.name = "short-of-memory",
                       .run = generated,
                       .needs = {.control = true},
                       .faults = "no-memory",
                       .needs_fault = true,
                       .effort = 40,
                       .is_generated = true}});
