/* The declarations, any one of which would have kept the latest run from counting as a failure. */
#ifndef HARNESS_WORKER_DEFECTS_EXCUSES_H
#define HARNESS_WORKER_DEFECTS_EXCUSES_H

#include "harness/worker/defects/diagnosis.h"

/* An array of texts, the likeliest first, or NULL if there is none. */
json_t *latest_excuses(const diagnosis *found);

#endif
