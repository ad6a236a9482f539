/*
 * What a run's folder is made of. It stands at its real path below a new root, so that "../data"
 * leads where it did. What is not copied is a link to the real thing.
 */
#ifndef HARNESS_WORKER_PROGRAMS_LAYOUT_H
#define HARNESS_WORKER_PROGRAMS_LAYOUT_H

#include <jansson.h>
#include <stdbool.h>
#include <sys/stat.h>

typedef enum entry_form { ENTRY_LINKED, ENTRY_COPIED, ENTRY_FOLDER } entry_form;

typedef struct entry {
    char *path; /* of the real thing; empty for the root */
    entry_form form;
    struct entry *children; /* in the order of their paths */
    size_t count;
    struct stat made; /* what stood in for it before the run */
} entry;

typedef struct layout {
    entry root;
    json_t *left_out; /* the names of those that are linked for want of room */
} layout;

/* `named` holds relative paths that the run may use, and those are copied first. */
layout layout_of(const char *home, const json_t *named, bool can_hold_programs);
/* NULL if it has no child at that path. */
entry *child_at(const entry *folder, const char *path);

#endif
