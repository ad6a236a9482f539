#include "harness/rules/pipeline/fixture/flow.h"

static void many_to_many(void) {
    lc_flow *flow = flow_plan();
    if (!flow_start(flow, false)) {
        return;
    }
    flow_finish(flow);
    if (flow->config.producers > 1 || flow->config.consumers > 1) {
        lc_exercised();
    } else {
        lc_not_applicable("`start` refused every shape that the rule needs");
    }
}

LC_RULE(.id = "pipeline.counts-pills", .level = LC_PROMISED,
        .statement = "N producers and M consumers all end, with a bounded queue too, or the "
                     "pipeline refuses to start.",
        .source = "JCiP 7.2.3",
        .reason = "A consumer that leaves early strands producers and work; one that gets no pill "
                  "never leaves.",
        .mend = "Count the pills under a lock, and at the last one release every consumer.",
        .needs = {.operations = "start"},
        .scenarios = {
            {"many", many_to_many},
            {"no-thread", many_to_many, .needs = {.no_limits = LC_ABORTS_ON_NO_THREAD},
             .faults = "no-thread", .needs_fault = true},
            {"no-memory", many_to_many, .needs = {.no_limits = LC_ABORTS_ON_NO_MEMORY},
             .faults = "no-memory", .needs_fault = true},
        });
