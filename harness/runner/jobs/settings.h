/* What the user chose for a run. */
#ifndef HARNESS_RUNNER_JOBS_SETTINGS_H
#define HARNESS_RUNNER_JOBS_SETTINGS_H

#include "harness/runner/common/lane.h"
#include "reports/gate/baseline.h"

#include <stdint.h>

enum { DEFAULT_MEMORY_MIB = 2048, DEFAULT_RUN_LIMIT_MS = 60000 };

typedef struct settings {
    words rules;     /* ids */
    words faults;    /* names */
    words scenarios; /* globs; none for all */
    words skipped_scenarios;
    words narrowed; /* the rules whose search leaves out a scenario or fault that it would try */
    bool lanes[LANE_COUNT];
    uint64_t seed;
    uint64_t schedules;  /* per scenario; 0 for the default budget */
    uint64_t time_ms;    /* for all checks together; 0 for no limit */
    bool default_budget; /* the user gave neither of those two */
    uint64_t memory_mib;
    uint64_t run_limit_ms;
    unsigned jobs;
    unsigned shard; /* from 1; 0 if not sharded */
    unsigned shards;
    const char *strategy; /* NULL for the mix of all */
    bool no_shrink;
    words suppressions; /* absolute paths */
    bool fail_fast;
    const baseline *known; /* with `strict`, it says what --fail-fast stops at */
    bool strict;
} settings;

#endif
