/* Runs an errand of targets/ on the threads of the pool that `lastcall init` prints. */
#ifndef TESTS_RACES_ERRANDS_H
#define TESTS_RACES_ERRANDS_H

#include "tests/support/lastcall.h"

#define ERRAND(file) SOURCE_DIR "/tests/races/targets/" file
#define POOL_SOURCES SOURCE_DIR "/harness/templates/pool.c", ERRAND("in_pool.c")
#define WRAP "-Wl,--wrap=lc_task_run"
/* Its tasks run side by side. */
#define ONE_RULE "--rule", "pool.uses-workers", "--fault", "none", "--schedules", "2", "--no-shrink"
/* The errand's source or library comes among the flags. */
#define AUDIT_ERRAND(lanes, ...) \
    AUDIT("run", POOL_SOURCES, "--lane", lanes, ONE_RULE, "--", WRAP, __VA_ARGS__)

#endif
