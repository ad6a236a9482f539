#include "harness/rules/pool/fixture/fixture.h"

static void generated(void) {
    pool_check_history(&(pool_theme){.focus = "submit_to_group wait_group", .has_groups = true});
}

LC_RULE(.id = "pool.groups", .level = LC_PROMISED,
        .statement = "A wait for a group returns when that group's tasks have ended: not before, "
                     "and without waiting for the tasks of others.",
        .source = "JCiP 6.3.7",
        .reason = "One caller reads results that are not there yet, or is held up by the slowest "
                  "task of another.",
        .mend = "Count each group's tasks from before their submission to their end, and broadcast "
                "when a count reaches zero.",
        .needs = {.operations = "wait_group"},
        .scenarios = {LC_GENERATED(generated, .effort = 50)});
