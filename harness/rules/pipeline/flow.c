#include "harness/rules/pipeline/flow.h"

#include "harness/rules/leftovers.h"

int lc_flow_produce(void *opaque, unsigned producer, void **item) {
    lc_flow *flow = opaque;
    LC_CHECK(producer < flow->config.producers, "producers are numbered from 0",
             "producer %u of %u asked for an item", producer, flow->config.producers);
    *item = NULL;
    lc_step();
    pipeline_may_swallow_interrupt("producer");
    if (lc_fault("task-throws", "producer")) {
        return lc_throw(flow->throw_form);
    }
    unsigned number = (unsigned)lc_add(&flow->asked[producer], 1);
    if (number <= flow->items_each) {
        flow_item *next = &flow->items[producer][number - 1];
        lc_note("item %u of producer %u is produced", number, producer + 1);
        lc_add(&next->produced, 1);
        *item = next;
    }
    return 0;
}

void lc_flow_consume(void *opaque) {
    flow_item *item = opaque;
    LC_CHECK(item, "a consumer is given items only", "it was given NULL");
    lc_await(&item->flow->consumers_may_run, 1, NULL);
    lc_step();
    lc_add(&item->consumed, 1);
}

void lc_flow_refused(void *opaque) {
    flow_item *item = opaque;
    LC_CHECK(lc_count(&item->flow->stops) > 0 || lc_fault_count(NULL) > 0,
             "an item is refused only after a stop or an error", "there had been neither");
    lc_add(&item->refused, 1);
}

lc_flow *flow_plan(void) {
    static const size_t capacities[] = {1, 2, LC_UNBOUNDED};
    lc_flow *flow = lc_new(sizeof *flow);
    flow->config.flow = flow;
    flow->config.producers = lc_shape("producers", 1, FLOW_MAX_THREADS);
    flow->config.consumers = lc_shape("consumers", 1, FLOW_MAX_THREADS);
    flow->config.capacity = capacities[lc_variant("capacity", "1|2|unbounded")];
    flow->items_each = lc_shape("items", 0, FLOW_MAX_ITEMS);
    flow->throw_form = pipeline_throw_form();
    for (unsigned producer = 0; producer < FLOW_MAX_THREADS; producer++) {
        for (unsigned i = 0; i < FLOW_MAX_ITEMS; i++) {
            flow->items[producer][i].flow = flow;
        }
    }
    return flow;
}

static void start(void *argument) {
    lc_flow *flow = argument;
    flow->pipeline = pipeline_ops()->start(&flow->config);
}

bool flow_start(lc_flow *flow, bool held) {
    lc_add(&flow->consumers_may_run, !held);
    lc_expect("start returns");
    lc_try(start, flow);
    lc_expect(NULL);
    if (!flow->pipeline) {
        flow_release(flow);
        lc_await_no_threads("a start that refuses leaves no thread behind");
        lc_not_applicable("`start` refused every shape that the rule needs");
    }
    return flow->pipeline != NULL;
}

void flow_release(lc_flow *flow) { lc_add(&flow->consumers_may_run, 1); }

void flow_stop(void *argument) {
    lc_flow *flow = argument;
    lc_note("the stop begins");
    lc_add(&flow->stops, 1);
    lc_expect("stop returns");
    pipeline_ops()->stop(flow->pipeline);
    lc_expect(NULL);
}

static void check_item(const lc_flow *flow, unsigned producer, unsigned index) {
    const flow_item *item = &flow->items[producer][index];
    int ends = lc_count(&item->consumed) + lc_count(&item->refused);
    if (lc_count(&item->produced) == 0) {
        LC_CHECK(lc_count(&flow->stops) > 0 || lc_fault_count(NULL) > 0,
                 "without a stop or an error every producer runs to its end",
                 "item %u of producer %u was never asked for", index + 1, producer + 1);
        return;
    }
    LC_CHECK(ends == 1, "an item that was produced is consumed once, or refused",
             "item %u of producer %u had been %s when finish returned", index + 1, producer + 1,
             ends == 0 ? "left behind" : "handed out more than once");
}

void flow_finish(lc_flow *flow) {
    lc_expect("every producer and consumer ends, and finish returns");
    lc_try(pipeline_ops()->finish, flow->pipeline);
    lc_expect(NULL);
    for (unsigned producer = 0; producer < flow->config.producers; producer++) {
        for (unsigned i = 0; i < flow->items_each; i++) {
            check_item(flow, producer, i);
        }
    }
    lc_await_no_threads("every producer and consumer ends");
}
