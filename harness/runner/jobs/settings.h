/* What the user chose for a run. */
#ifndef HARNESS_RUNNER_JOBS_SETTINGS_H
#define HARNESS_RUNNER_JOBS_SETTINGS_H

#include "harness/runner/common/lane.h"
#include "harness/runner/jobs/program_terms.h"
#include "reports/gate/baseline.h"

#include <stdint.h>

enum { DEFAULT_MEMORY_MIB = 2048, DEFAULT_RUN_LIMIT_MS = 60000 };

typedef struct settings {
    words rules;     /* ids */
    words faults;    /* names */
    words scenarios; /* globs; none for all */
    words skipped_scenarios;
    words narrowed; /* the rules whose search leaves out a scenario or fault that it would try */
    words suppressions;    /* absolute paths */
    const char *strategy;  /* NULL for the mix of all */
    const char *cases;     /* how to find those of a test program; NULL for by its marks */
    const baseline *known; /* with `strict`, it says what --fail-fast stops at */
    program_terms program;
    uint64_t seed;
    uint64_t schedules; /* per scenario; 0 for the default budget */
    uint64_t time_ms;   /* for all checks together; 0 for no limit */
    uint64_t memory_mib;
    uint64_t run_limit_ms;
    unsigned jobs;
    unsigned shard; /* from 1; 0 if not sharded */
    unsigned shards;
    unsigned skip_status; /* with which a program says that it skips its test; 0 for none */
    bool lanes[LANE_COUNT];
    bool default_budget; /* lastcall chose a program's `schedules` */
    bool no_shrink;
    bool fail_fast;
    bool strict;
} settings;

#endif
