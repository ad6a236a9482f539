/* What all formats say of a defect of a view. The caller frees each string. */
#ifndef REPORTS_WORDING_DEFECT_WORDING_H
#define REPORTS_WORDING_DEFECT_WORDING_H

#include "reports/model/defects.h"
#include "reports/wording/wording.h"

char *defect_headline(const defect *one);
/* "pool.no-thread, process.no-hang", and the lanes unless it is only `sim`. */
char *defect_rules_text(const defect *one);
/* "3fa91c07aa11, which needs no fault" */
char *defect_identity_text(const defect *one);
/* Which rules it keeps from a verdict, or "". */
char *defect_blocks_text(const defect *one);
/* The baseline's reason, unless that only repeats the headline; else "". */
char *defect_reason_text(const defect *one);
/* Suggests a declaration that may be NULL. */
char *excuse_text(const char *excuse);

/* These two point into the view. */
const char *witness_advice(const report *view, sighting seen);
/* Where the first fault struck, or NULL if that is unknown or a blamed or related line. */
const location *fault_location(const witness *run);

/* "2 defects (1 known), 1 deviation", or "no defects found" if the run can say so. */
phrase defects_phrase(const report *view, const defect_list *found);
/* What the exit status says, as a heading. */
phrase outcome_phrase(const report *view, const defect_list *found);

#endif
