/* A finding told in plain text, for the terminal and for the formats that embed text. */
#ifndef REPORTS_WORDING_DETAIL_H
#define REPORTS_WORDING_DETAIL_H

#include "reports/wording/view.h"

#include <stdio.h>

typedef struct detail_style {
    bool colour;
    bool whole_timeline; /* else only the steps that matter */
    bool omit_replay;
} detail_style;

/* The finding belongs to the view. */
void detail_write(FILE *out, const report *view, const result *finding, detail_style style);
/* The same without colour, for the caller to free. */
char *detail_text(const report *view, const result *finding);

/* Writes one labelled entry in the same layout, unless the text is empty. */
void detail_write_entry(FILE *out, const char *label, const char *text, detail_style style);

/* True for faults, preemptions and the failure itself. */
bool is_key_event(const timeline_event *event);

#endif
