/* "Did you mean" for names that users mistype. */
#ifndef HARNESS_RUNNER_COMMON_SUGGEST_H
#define HARNESS_RUNNER_COMMON_SUGGEST_H

#include "harness/runner/common/words.h"

/* Returns the known name that was most likely meant, or NULL if none is close. */
const char *suggest(const char *typed, const words *known);

/* Exits with "unknown <what> '<typed>'", a suggestion if there is one, and the advice. */
_Noreturn void die_unknown(const char *what, const char *typed, const words *known,
                           const char *advice);

#endif
