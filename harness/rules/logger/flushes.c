#include "harness/rules/logger/fixture/fixture.h"

static void generated(void) { log_check_history("flush"); }

LC_RULE(.id = "logger.flushes", .level = LC_PROMISED,
        .statement = "A flush returns, also beside other flushes and a stop, and the records that "
                     "were accepted before it are then in the output.",
        .source = "Ops",
        .reason =
            "A program flushes just before it aborts, and loses the very record that says why.",
        .mend = "Send a marker through the queue and wait until the writer has passed it and "
                "emptied its buffer. After a stop, wait for the writer's end instead.",
        .needs = {.operations = "flush"}, .scenarios = {LC_GENERATED(generated, .effort = 100)});
