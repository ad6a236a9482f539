/* The kinds, rules and faults that the worker knows. */
#ifndef HARNESS_RUNNER_JOBS_CATALOGUE_H
#define HARNESS_RUNNER_JOBS_CATALOGUE_H

#include "harness/runner/common/words.h"
#include "reports/model/report.h"

#include <jansson.h>

/* Every run watches this rule, so it bears what belongs to no other. */
#define BASIC_RULE "process.no-crash"

typedef struct listing {
    json_t *entries; /* as the worker gave them, sorted by name; the process rules come last */
    words names;     /* in the same order */
} listing;

typedef struct catalogue {
    listing kinds;
    listing rules;
    listing faults;
    listing scenarios; /* named RULE/NAME */
} catalogue;

/* The first call asks the worker. */
const catalogue *the_catalogue(void);

/* These turn globs into names, and exit with a suggestion if one matches nothing. */
words names_select(const words *globs, const words *known, const char *what, const char *advice);
words rules_select(const words *globs);
/* Also takes `none`, and passes `fiu:GLOB` on. */
words faults_select(const words *globs, const words *skipped_globs);
/* Takes NAME or RULE/NAME. Returns the rules that lose a scenario. No globs select all. */
words scenarios_select(const words *globs, const words *skipped_globs);

#endif
