/* Results and witnesses, as the JSON of the worker protocol. */
#ifndef HARNESS_WORKER_WITNESS_H
#define HARNESS_WORKER_WITNESS_H

#include "harness/worker/session.h"

#include <jansson.h>

/* The rules that a failure counts against. Either may be NULL, but not both. */
typedef struct blame {
    const lc_rule *own;   /* the rule being checked */
    const lc_rule *other; /* a process rule, or one that a shared helper named */
} blame;

blame blame_for(const failure_mark *failure);

/* Of the latest run, which was traced and played this script: one, or one for each race. */
json_t *witnesses_of(const script *played);
/* Takes it over. A race is its two source lines, so one between the same lines is dropped. */
void add_distinct_witness(json_t *witnesses, json_t *added);
/* One sentence on what ended the latest run. The caller frees it. */
char *describe_stop(void);

json_t *new_result(const lc_rule *rule, const char *verdict, const char *message);
json_t *failed_result(const lc_rule *rule, json_t *witnesses);

#endif
