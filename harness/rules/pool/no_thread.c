#include "harness/rules/pool/fixture/fixture.h"

static void whole_life(void) {
    pool_live_through_faults(pool_plan(pool_any_config(), POOL_USUAL_ROOM));
}

static void resizing(void) { pool_resize_through_faults(); }

static void generated(void) { pool_check_history(&(pool_theme){0}); }

LC_RULE(.id = "pool.no-thread", .level = LC_SAFETY,
        .statement = "A failed thread start gives an error or a working pool, and no threads are "
                     "left behind an error.",
        .source = "JCiP 6.1.3, 7.3",
        .reason = "Thread limits are reached under load and in containers, which is when a hang"
                  " or a crash costs most.",
        .mend = "Check each start. Count only workers that exist, and before reporting an "
                "error stop and join those already started.",
        .needs = {.no_limits = LC_ABORTS_ON_NO_THREAD},
        .scenarios = {
            {.name = "whole-life",
             .run = whole_life,
             .faults = "no-thread",
             .needs_fault = true,
             .effort = 200},
            {.name = "resizing",
             .run = resizing,
             .needs = {.operations = "resize"},
             .faults = "no-thread",
             .needs_fault = true,
             .effort = 50},
            LC_GENERATED(generated, .faults = "no-thread", .needs_fault = true, .effort = 25)});
