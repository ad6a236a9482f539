/* Turns a test program into one target for each of its cases. Bad input ends lastcall. */
#ifndef HARNESS_RUNNER_SUITES_CASES_H
#define HARNESS_RUNNER_SUITES_CASES_H

#include "harness/runner/targets/target.h"
#include "reports/model/model.h"

#include <stdint.h>

#define CASES_CHOICES "auto none gtest catch2 doctest glib"

/*
 * `targets` holds one program, and keeps it if that has no cases. `choice` is one of the above, or
 * NULL for the first. Listing may take `limit_ms`.
 */
void cases_split(target_list *targets, const char *choice, uint64_t limit_ms);
/* The same, but keeps only the case of that name. */
void cases_pick(target_list *targets, const char *choice, uint64_t limit_ms, const char *name);

/* A case that fails a check only exits later, so the line to look at is the one in its output. */
void place_failed_checks(result *finding, const target *subject);

#endif
