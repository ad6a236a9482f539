/* Known findings, one `TARGET RULE VERDICT  # reason` a line. The caller frees `*error`. */
#ifndef REPORTS_GATE_BASELINE_H
#define REPORTS_GATE_BASELINE_H

#include "reports/model/model.h"

enum {
    BASELINE_VERSION = 1,
    BASELINE_MAX_MIB = 4,
    BASELINE_MAX_LINES = 50000,
    BASELINE_MAX_LINE = 4096
};

/* The optional comment that gives the version, which follows it. */
#define BASELINE_HEADER "lastcall baseline "

typedef struct baseline_line {
    char *text;      /* as written, so that rewriting keeps it */
    unsigned number; /* from 1; 0 if it is not yet in the file */
    char *target;    /* NULL for a comment or a blank line */
    char *rule;      /* in lower case */
    verdict verdict;
    char *reason; /* maybe empty */
} baseline_line;

/* A zeroed baseline is an empty one. */
typedef struct baseline {
    char *path;
    baseline_line *lines;
    size_t lines_count;
} baseline;

bool baseline_read(const char *path, baseline *out, char **error);
/* For --write-baseline: a file that is missing, or is no regular file, reads as empty. */
bool baseline_read_if_present(const char *path, baseline *out, char **error);
bool baseline_parse(const char *name, const char *bytes, size_t size, baseline *out, char **error);
void baseline_free(baseline *doomed);

/* Returns the entry that gives this result's target, rule and verdict, or NULL. */
const baseline_line *baseline_find(const baseline *known, const result *one);
/* Returns a pass that shows the entry to be out of date, or NULL. */
const result *baseline_disproof(const baseline_line *entry, const report *run);

/* Adds new findings and drops the entries that the report disproves. All else stays. */
void baseline_update(baseline *known, const report *run);
/* Fills in the reasons that `known` lacks from the same entries of another baseline. */
void baseline_borrow_reasons(baseline *known, const baseline *other);
bool baseline_save(const baseline *known, const char *path, char **error);

#endif
