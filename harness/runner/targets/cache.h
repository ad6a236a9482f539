/*
 * The compile cache: a folder of files that are named by digest. An entry appears whole or not at
 * all, so any number of runs can share the folder and be killed at any time.
 */
#ifndef HARNESS_RUNNER_TARGETS_CACHE_H
#define HARNESS_RUNNER_TARGETS_CACHE_H

#include "harness/runner/common/digest.h"

typedef enum cache_place { CACHE_PREBUILT, CACHE_OWN, CACHE_PLACES } cache_place;

/* Returns the entry's path, which the caller frees, or NULL. */
char *cache_find(cache_place place, digest key, const char *suffix);
/* Stores an entry in CACHE_OWN and returns its path, or NULL if that cannot be written. */
char *cache_store(digest key, const char *suffix, const char *bytes, size_t size);
/* Whether the path is that of an entry. */
bool cache_holds(const char *path);
/* Removes the least recently used entries beyond the size limit. Call it when none is in use. */
void cache_trim(void);

#endif
