/* Takes up a failure that a search has met: reproduces it, finds what it needs, and shrinks it. */
#ifndef HARNESS_WORKER_DEFECTS_INQUIRY_H
#define HARNESS_WORKER_DEFECTS_INQUIRY_H

#include "harness/worker/defects/cause.h"

typedef struct inquiry {
    bool shrinks;
    bool is_later_part; /* of a program's search, so its defects are likely known */
    json_t *ledger;
    json_t *sightings; /* for each, its defect, or how often it did not come back */
    unsigned shrunk;
} inquiry;

/* Returns the defect of the latest run's failure. It is empty if that did not come back. */
defect_id inquire(inquiry *state);

#endif
