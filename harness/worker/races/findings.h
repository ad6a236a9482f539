/* What the race detectors report, in one form for both, and which of it is news. */
#ifndef HARNESS_WORKER_RACES_FINDINGS_H
#define HARNESS_WORKER_RACES_FINDINGS_H

#include "harness/worker/spec.h"

#include <jansson.h>
#include <stdio.h>
#include <sys/types.h>

enum {
    MAX_FINDINGS = 32,    /* that one review keeps; the others are met again */
    MAX_UNREVIEWED = 256, /* of one run, before suppressions */
    MAX_KNOWN_FINDINGS = 4096
};

typedef struct finding_side {
    unsigned thread;
    char what[96]; /* "writes 4 bytes" */
    backtrace_frames stack;
    unsigned
        accessor; /* the frame that made the access; past the end if it is none of the target's */
} finding_side;

typedef struct finding {
    stop_kind kind;
    bool on_scenario_data;
    bool is_unsure;
    char doubt[256]; /* why, and the mend */
    char summary[160];
    unsigned side_count;
    finding_side sides[2];
} finding;

/* In shared memory. */
typedef struct finding_record {
    unsigned count;
    unsigned unsifted; /* instead, while a program runs */
    finding items[MAX_UNREVIEWED];
    bool overflowed;
    /* Of a program's processes that started threads. */
    bool has_threads;
    detector_sight sight;
    /* Signatures of those that have been reported or suppressed. */
    unsigned known_count;
    uint64_t known[MAX_KNOWN_FINDINGS];
} finding_record;

static inline void keep_finding(finding_record *record, unsigned *count, const finding *found) {
    if (*count < MAX_UNREVIEWED) {
        record->items[(*count)++] = *found;
    } else {
        record->overflowed = true;
    }
}

/*
 * The harness and the C library make accesses for themselves. But above the target's frame may also
 * stand the detector's own memcpy or the like, or the harness at work for the target.
 */
void find_accessor(finding_side *side, code_owner (*owner_of)(const void *address));

/* Keeps a detector's report, unless it is about the harness or is known. */
void add_finding(finding *found, uintptr_t address);
/* Does the same to those that a program has left. */
void sift_findings(void);

/* In an executor, after a run: whether the detector may have something new. */
bool detector_has_news(void);
void forget_news(void);
/*
 * In the supervisor, once an executor has stopped for news. Keeps the new findings of one kind, the
 * wanted one if it is there, and puts them into the stop record. Clears the stop if none is left.
 */
void review_findings(pid_t executor, const failure_mark *wanted);
void mark_findings_known(void);
const char *expectation_behind(const finding *found);

/* ---- helgrind.c ---- */

void helgrind_prepare(void *shared, size_t size);
/* False if the report is not whole. */
bool helgrind_read_findings(pid_t executor);
/* Those of its children too. */
void helgrind_remove_reports(void);

/* ---- suppressions.c ---- */

/*
 * Takes a request's files, and writes the blocks that are for helgrind to `blocks`, unless that is
 * NULL. Returns what is wrong with one, or NULL.
 */
const char *add_suppressions(const json_t *files, FILE *blocks);
bool is_suppressed(const finding *found);

#endif
