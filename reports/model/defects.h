/* Groups the witnesses of a report by their cause. */
#ifndef REPORTS_MODEL_DEFECTS_H
#define REPORTS_MODEL_DEFECTS_H

#include "reports/model/model.h"

/* A defect as one rule saw it in one lane. */
typedef struct sighting {
    const result *under;
    const witness *run;
} sighting;

/* It points into the report. A finding without an id, as the first release wrote, is one too. */
typedef struct defect {
    const char *target;
    const char *id;      /* "" if it has none */
    const char *summary; /* only its first line is meant */
    const char *known;   /* the baseline's reason, or NULL if any sighting gates */
    const char *excuse;  /* a declaration that would rule out every sighting, or NULL */
    verdict verdict;
    bool needs_fault;
    bool is_remark; /* see is_remark_rule() */
    sighting lead;  /* the one that explains it best */
    sighting *sightings;
    size_t sightings_count;
    const result **blocked; /* the results that have no verdict because of it */
    size_t blocked_count;
    const defect_info *stored; /* what the file that it was read from says of it, or NULL */
} defect;

typedef struct defect_list {
    defect *items;
    size_t count;
    const defect **blockers; /* for each result of the report: what blocks it, or NULL */
} defect_list;

/* New ones come before known ones, then failures before deviations, then those without a fault. */
defect_list defects_of(const report *run);
void defects_free(defect_list *doomed);

/* The entry of the JSON report. Free it as a `defect_type`. */
defect_info defect_digest(const defect *one);

#endif
