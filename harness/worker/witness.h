/* Witnesses, as the JSON of the worker protocol. */
#ifndef HARNESS_WORKER_WITNESS_H
#define HARNESS_WORKER_WITNESS_H

#include "harness/worker/session.h"

#include <jansson.h>

/* Of the latest run, which played this script: one, or one for each finding of a detector. */
json_t *witnesses_of(const script *played);
/* One sentence on what ended the latest run. The caller frees it. */
char *describe_stop(void);

#endif
