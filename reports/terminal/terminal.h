/* Results for people at a terminal. Text from targets cannot carry escape sequences through. */
#ifndef REPORTS_TERMINAL_TERMINAL_H
#define REPORTS_TERMINAL_TERMINAL_H

#include "reports/model/model.h"

#include <stdio.h>

typedef struct terminal_style {
    bool colour;
} terminal_style;

/* One line, for printing as results come in. */
void terminal_write_result(FILE *out, const result *one, terminal_style style);
/* Findings in detail, then inconclusive results and stale baseline entries. */
void terminal_write_failures(FILE *out, const report *run, terminal_style style);
/* Declared limits, the counts, and a line for each result that gates. */
void terminal_write_summary(FILE *out, const report *run, terminal_style style);
/* All three of the above. */
void terminal_write_report(FILE *out, const report *run, terminal_style style);

/* Each finding with its whole timeline, a column per thread. It holds no wall-clock time. */
void terminal_write_replay(FILE *out, const report *run, terminal_style style);

#endif
