#ifndef TESTS_DEFECTS_SUPPORT_H
#define TESTS_DEFECTS_SUPPORT_H

#include "tests/support/lastcall.h"

/* A budget at which the tests' mistakes show. */
#define BRIEFLY "--no-shrink", "--schedules", "60", "--skip-scenario", "flood,long-*,overflow"
/* What compiles a source with the broken pools' kit. */
#define KIT SOURCE_DIR "/targets/broken/pool/kit/"
#define WITH_KIT KIT "lifecycle.c", KIT "queue.c", KIT "workers.c", "--", "-I" SOURCE_DIR "/targets"

/* Fails the test unless there are so many. Returns their ids, sorted and apart by spaces. */
const char *defect_ids(outcome run, size_t count);
/* The first witness whose `key` holds these words. */
const json_t *witness_with(outcome run, const char *key, const char *words);
const char *function_of(const json_t *witness);

#endif
