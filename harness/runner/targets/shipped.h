/* The targets that come with lastcall: source files that describe themselves with tags. */
#ifndef HARNESS_RUNNER_TARGETS_SHIPPED_H
#define HARNESS_RUNNER_TARGETS_SHIPPED_H

#include "harness/runner/common/words.h"

typedef struct shipped {
    char *name;
    char *path;
    char *summary;
    words breaks;
    words faults;
    words lanes;
    words sources;
    words pkg_config;
    words flags;
    words packages;
    words required_files;
} shipped;

typedef struct shipped_list {
    shipped *items;
    size_t count;
} shipped_list;

/* Sorted by name, with the reference first and the broken targets last. */
const shipped_list *shipped_targets(void);

/* Reads the tags of a file's opening comments. It is a target if that sets `summary`. */
void shipped_parse_tags(const char *text, shipped *target);
void shipped_free(shipped *target);

/* Adds the target's files and flags. Returns false if its package is missing. */
bool shipped_resolve(const shipped *target, words *sources, words *flags);
/* The caller frees these. The version is that of the audited code, or NULL if it is unknown. */
char *shipped_version(const shipped *target);
char *shipped_packages(const shipped *target);

#endif
