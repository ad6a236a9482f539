#include "harness/rules/pipeline/fixture/flow.h"

/* With the consumers held, the stop finds producers waiting to queue an item or their pill. */
static void stop_blocked_producers(void) {
    lc_flow *flow = flow_plan();
    if (!flow_start(flow, true)) {
        return;
    }
    if (lc_variant("producers are", "blocked|running") == 0) {
        lc_settle();
    }
    if (lc_limited(LC_OWNER_THREAD_ONLY)) {
        flow_release(flow);
        flow_stop(flow);
    } else {
        lc_actor *stopper = lc_spawn("stopper", flow_stop, flow);
        lc_settle();
        flow_release(flow);
        lc_join(stopper);
    }
    flow_finish(flow);
    lc_exercised();
}

static void stop_waiting_producers(void) {
    lc_flow *flow = flow_plan();
    flow->input_runs_dry = true;
    if (flow_start(flow, false)) {
        lc_settle();
        flow_stop(flow);
        flow_finish(flow);
        lc_exercised();
    }
}

static void producer_fails(void) {
    lc_flow *flow = flow_plan();
    if (flow_start(flow, false)) {
        flow_finish(flow);
        lc_exercised();
    }
}

LC_RULE(.id = "pipeline.pill-survives", .level = LC_PROMISED,
        .statement = "The pill is placed though the producer is interrupted or fails, and a stop "
                     "reaches one that waits for input.",
        .source = "JCiP 7.2.3", .reason = "Without its pill a consumer waits for ever.",
        .mend = "Place the pill in a cleanup handler, and retry the put when it is interrupted.",
        .needs = {.operations = "start"},
        .scenarios = {
            {"stop", stop_blocked_producers, .needs = {.operations = "stop"},
             .faults = "swallowed-interrupt"},
            {"throw", producer_fails, .faults = "task-throws", .needs_fault = true},
            {"no-input", stop_waiting_producers, .needs = {.operations = "stop interrupted"},
             .effort = 15},
        });
