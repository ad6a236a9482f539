/* Producers and consumers under test, and the account of the items between them. */
#ifndef HARNESS_RULES_PIPELINE_FLOW_H
#define HARNESS_RULES_PIPELINE_FLOW_H

#include "harness/rules/pipeline/guest.h"

#define FLOW_MAX_THREADS 3
#define FLOW_MAX_ITEMS 4

typedef struct flow_item {
    lc_flow *flow;
    lc_counter produced, consumed, refused;
} flow_item;

/* The plain fields are set before the pipeline starts. */
struct lc_flow {
    void *pipeline; /* the scenario's own; NULL if the target refused */
    lc_flow_config config;
    unsigned items_each;
    unsigned throw_form;
    lc_counter consumers_may_run;
    lc_counter stops;
    lc_counter asked[FLOW_MAX_THREADS];
    flow_item items[FLOW_MAX_THREADS][FLOW_MAX_ITEMS];
};

/* Picks the numbers of threads and items and the capacity, as shapes. */
lc_flow *flow_plan(void);
/* False if the target refuses. With `held`, consumers wait for flow_release. */
bool flow_start(lc_flow *flow, bool held);
void flow_release(lc_flow *flow);
void flow_stop(void *flow);
/* Finishes, and checks that every item is accounted for and every thread has ended. */
void flow_finish(lc_flow *flow);

#endif
