/* Draws a check's results from its ledger, and from what the runs that did not fail showed. */
#ifndef HARNESS_WORKER_VERDICT_H
#define HARNESS_WORKER_VERDICT_H

#include "harness/worker/defects/cause.h"

typedef struct search_end {
    json_t *ledger;
    defect_id obstacle; /* the defect that cut the most runs short */
    bool stopped_early; /* at the first defect, as it was asked to */
    char heap_unwatched[MAX_TEXT];
    double seconds;
} search_end;

/* The rule's own result, and then the others. */
json_t *results_of_search(const search_end *end);

#endif
