#include "harness/rules/logger/fixture/fixture.h"

static void thread_start_fails(void) { log_survive_shortage(lc_shape("writers", 1, 3)); }

LC_RULE(.id = "logger.no-thread", .level = LC_SAFETY,
        .statement = "A failed thread start gives an error or a working logger, and leaves no "
                     "thread behind an error.",
        .source = "Ops",
        .reason = "At a container's thread limit the program dies or hangs in its logging set-up.",
        .mend = "Check each thread start. On an error stop and join the threads that did start.",
        .needs = {.no_limits = LC_ABORTS_ON_NO_THREAD},
        .scenarios = {{"start", thread_start_fails, .faults = "no-thread", .needs_fault = true}});
