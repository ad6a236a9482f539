/* The phrases that all formats share. They take parts of a view, and add no markup. */
#ifndef REPORTS_WORDING_WORDING_H
#define REPORTS_WORDING_WORDING_H

#include "base/macros.h"
#include "reports/wording/view.h"

#include <stdio.h>

#define INCOMPLETE_NOTE "the run is incomplete: it stopped early, so some rules were not checked"

/* A short phrase by value, for use within one expression: `number(1200).text`. */
typedef struct phrase {
    char text[256];
} phrase;

void phrase_add(phrase *words, const char *format, ...) PRINTF_LIKE(2, 3);

phrase number(uint64_t value);                    /* "1,200" */
phrase counted(uint64_t value, const char *noun); /* "1 run", "2 runs" */
phrase duration(uint64_t nanoseconds);            /* "1.5 ms" */
phrase tally_phrase(const tally *counts);         /* "3 passed, 1 failed (1 known)" */
phrase effort_phrase(const result *one);          /* "1,200 runs, 800 distinct, 14 faults" */
phrase budget_phrase(const run_info *run);
/* What a verdict means. */
const char *verdict_meaning(verdict value);

/* " (known)", " (stale entry)" or "". */
const char *baseline_aside(const result *one);

bool has_location(const location *at);
/* "add_work at pool.c:40", "g_free in libglib.so" or "libglib.so+0x1a40". The caller frees it. */
char *location_text(const location *at);
/* The same with only the file's base name, where room is short. */
char *location_brief(const location *at);
/* "text (aside)", or whichever is not empty. The caller frees it. */
char *with_aside(const char *text, const char *aside);
/* "a, b, c". The caller frees it. */
char *names_text(const name_list *names);
/* The same for a few rules, and "14 rules (a, b, c, ...)" for more. */
char *names_brief(const name_list *rules);

/* "glib pool.fifo [sim]": unique, and the same in every run. The caller frees it. */
char *test_name(const result *one);
/* One line on why a result is not a plain pass, or "". The caller frees it. */
char *result_note(const result *one);

/* What each format shows of the run, as pairs of label and value. Absent values are left out. */
name_list run_facts(const report *view);

/* Writes each line of the text after a prefix; the first line gets its own. */
void write_lines(FILE *out, const char *first_prefix, const char *prefix, const char *text);

#endif
