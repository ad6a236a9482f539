/* What a reader must hear besides the defects. Results that say the same are told together. */
#ifndef REPORTS_WORDING_NOTICES_H
#define REPORTS_WORDING_NOTICES_H

#include "reports/model/defects.h"
#include "reports/wording/view.h"

/* In the order in which they are told. */
typedef enum notice_kind {
    NOTICE_STALE,
    NOTICE_INCONCLUSIVE, /* for a cause other than a defect that blocks it */
    NOTICE_NOTE
} notice_kind;

/* It points into the view. */
typedef struct notice {
    notice_kind kind;
    const result *first; /* the others share its target, lane and `known` */
    const char *text;
    name_list rules;
} notice;

typedef struct notice_list {
    notice *items;
    size_t count;
} notice_list;

notice_list notices_of(const report *view, const defect_list *found);
void notices_free(notice_list *doomed);
/* "stale", "inconclusive", "known inconclusive" or "note" */
const char *notice_word(const notice *one);
/* True if it keeps the exit status from being 0. */
bool notice_gates(const notice *one);

/* "Offering shutdown would switch on 4 rules: ...", or "". The caller frees it. */
char *unlock_text(const target_info *target, result_span results);
/* The same for the target that would gain most, with its name if the view has several. */
char *best_unlock_text(const report *view);

#endif
