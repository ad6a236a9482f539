/* Compiles and links targets, in parallel and through the cache. */
#ifndef HARNESS_RUNNER_TARGETS_BUILD_H
#define HARNESS_RUNNER_TARGETS_BUILD_H

#include "harness/runner/targets/target.h"

typedef enum build_outcome { BUILD_DONE, BUILD_FAILED, BUILD_INTERRUPTED } build_outcome;

typedef struct build_counts {
    size_t compiled;
    size_t linked;
} build_counts;

/*
 * Sets `libraries` of each target for the chosen lanes. A target that does not build is explained
 * on standard error, and holds up no other. `counts` may be NULL.
 */
build_outcome build_targets(target_list *targets, const bool chosen[LANE_COUNT], unsigned jobs,
                            build_counts *counts);

#endif
