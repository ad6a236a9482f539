/* The rule process.passes-check: what the user's checks make of what a run has left. */
#ifndef HARNESS_WORKER_PROGRAMS_CHECKS_H
#define HARNESS_WORKER_PROGRAMS_CHECKS_H

#include <jansson.h>

#define CHECK_RULE "process.passes-check"

/* After a run that ended well, with this wait status. `printed` is as for compare_output. */
void run_checks(int status, int printed);
void fail_check(const char *expected, const char *happened);
/* For a search in which no check failed. */
json_t *result_of_checks(void);

#endif
