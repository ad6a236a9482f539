/* Results for people at a terminal. Text from targets carries no escape sequence or CI command. */
#ifndef REPORTS_TERMINAL_TERMINAL_H
#define REPORTS_TERMINAL_TERMINAL_H

#include "reports/model/model.h"

#include <stdio.h>

typedef struct terminal_style {
    bool colour;
    bool quiet;   /* only what gates, and the counts */
    bool verbose; /* nothing is folded */
} terminal_style;

/* A line for each target and lane, or if verbose for each result. For printing as they come in. */
void terminal_write_progress(FILE *out, const report *part, terminal_style style);
/* The defects, then what has no verdict, and last the summary. */
void terminal_write_outcome(FILE *out, const report *run, terminal_style style);
/* Each defect with its whole timeline, a column per thread. It holds no wall-clock time. */
void terminal_write_replay(FILE *out, const report *run, terminal_style style);

#endif
