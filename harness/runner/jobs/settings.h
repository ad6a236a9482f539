/* What the user chose for a run. */
#ifndef HARNESS_RUNNER_JOBS_SETTINGS_H
#define HARNESS_RUNNER_JOBS_SETTINGS_H

#include "harness/runner/common/lane.h"

#include <stdint.h>

typedef struct settings {
    words rules;  /* ids */
    words faults; /* names */
    bool lanes[LANE_COUNT];
    uint64_t seed;
    uint64_t schedules; /* per scenario; 0 for the default budget */
    uint64_t time_ms;   /* for all checks together; 0 for no limit */
    unsigned jobs;
    unsigned shard; /* from 1; 0 if not sharded */
    unsigned shards;
    const char *strategy; /* NULL for the mix of all */
    bool no_shrink;
    words suppressions; /* absolute paths */
} settings;

#endif
