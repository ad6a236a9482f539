/*
 * Known findings, one `TARGET RULE VERDICT [DEFECT]  # reason` a line. An entry with a defect
 * covers that alone, under any rule; one without covers all under its rule. The caller frees
 * `*error`.
 */
#ifndef REPORTS_GATE_BASELINE_H
#define REPORTS_GATE_BASELINE_H

#include "reports/model/model.h"

enum {
    BASELINE_VERSION = 2, /* the first with defects */
    DEFECT_ID_DIGITS = 12,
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
    char *defect; /* in lower case; NULL for the whole rule */
    char *reason; /* maybe empty */
    long version; /* of a comment that gives it; else 0 */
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
void baseline_line_free(baseline_line *doomed);

bool is_defect_id(const char *text);
/* The target's name as an entry holds it. The caller frees it. */
char *entry_name(const char *target);
/* `suite` is NULL unless the target is one of its cases. An entry for a suite covers them all. */
bool entry_covers_target(const baseline_line *entry, const char *target, const char *suite);
bool entry_is_of_target(const baseline_line *entry, const result *one);
/* True if the entry has the result's target and rule. */
bool entry_is_about(const baseline_line *entry, const result *one);

/* These return NULL if there is no such entry. */
const baseline_line *baseline_find_rule(const baseline *known, const result *one);
/* An entry that names the witness's defect, or else one for the whole rule. */
const baseline_line *baseline_find_defect(const baseline *known, const result *finding,
                                          const witness *run);
/* Returns a result that shows the entry to be out of date, or NULL. */
const result *baseline_disproof(const baseline_line *entry, const report *run);

/*
 * Adds new findings and drops the entries that the report disproves. All else stays. Entries that
 * lack a reason take it from `other`.
 */
void baseline_update(baseline *known, const report *run, const baseline *other);
bool baseline_save(const baseline *known, const char *path, char **error);

#endif
