#include "harness/rules/logger/fixture/fixture.h"

static void allocation_fails(void) { log_survive_shortage(1); }

LC_RULE(.id = "logger.no-memory", .level = LC_SAFETY,
        .statement = "A failed allocation gives an error or a working logger, on any thread.",
        .source = "Ops",
        .reason = "Running out of memory is what a program most wants to log, and to survive.",
        .mend = "Allocate a record before its place is reserved, and refuse it if that fails.",
        .needs = {.no_limits = LC_ABORTS_ON_NO_MEMORY},
        .scenarios = {{"allocate", allocation_fails, .faults = "no-memory", .needs_fault = true}});
