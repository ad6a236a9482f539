/* A finding told in plain text, for the terminal and for the formats that embed text. */
#ifndef REPORTS_WORDING_DETAIL_H
#define REPORTS_WORDING_DETAIL_H

#include "reports/model/defects.h"
#include "reports/wording/view.h"

#include <stdio.h>

typedef struct detail_style {
    bool colour;
    bool whole_timeline; /* else only the steps that matter */
    bool omit_replay;
    bool with_cause; /* what the id is made from */
} detail_style;

/* Tells a defect of the view by its lead witness. */
void detail_write_defect(FILE *out, const report *view, const defect *one, detail_style style);
/* Tells each witness of one result of the view, without colour. The caller frees it. */
char *detail_text(const report *view, const result *finding);

/* Writes one labelled entry in the same layout, unless the text is empty. */
void detail_write_entry(FILE *out, const char *label, const char *text, detail_style style);

/* Breaks lines at spaces, in place. The width is fixed, so that output is the same everywhere. */
char *wrapped(char *text);

/* True for faults, preemptions and the failure itself. */
bool is_key_event(const timeline_event *event);

#endif
