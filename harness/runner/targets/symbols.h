/* Finds what a new library needs and nothing supplies. The linker cannot: it never sees the worker.
 */
#ifndef HARNESS_RUNNER_TARGETS_SYMBOLS_H
#define HARNESS_RUNNER_TARGETS_SYMBOLS_H

#include "harness/runner/common/process.h"

void symbols_prepare_check(const char *library, process *check);
/* Says what is missing and how to mend it, or returns NULL. The caller frees it. */
char *symbols_missing(const process *check);

#endif
