#include "harness/rules/pipeline/fixture/flow.h"

static void run_dry(void) {
    lc_flow *flow = flow_plan();
    if (flow_start(flow, false)) {
        flow_finish(flow);
        lc_exercised();
    }
}

static void stop_midway(void) {
    lc_flow *flow = flow_plan();
    if (flow_start(flow, false)) {
        int produced = (int)lc_shape("stop after", 0, FLOW_MAX_ITEMS);
        lc_await_for(&flow->asked[0], produced, lc_short_time());
        flow_stop(flow);
        flow_finish(flow);
        lc_exercised();
    }
}

LC_RULE(.id = "pipeline.pill-is-last", .level = LC_PROMISED,
        .statement = "Work that was queued before the pill is done, and none is queued after it.",
        .source = "JCiP 7.2.3",
        .reason = "A consumer that has taken the pill never looks again, so later work is lost.",
        .mend = "Have each producer place its own pill, as the last thing that it does.",
        .needs = {.operations = "start"},
        .scenarios = {
            {"dry", run_dry},
            {"stop", stop_midway, .needs = {.operations = "stop"}},
        });
