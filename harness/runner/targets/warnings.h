/* Shows users the compiler's warnings about their adapter, and only counts those about other code.
 */
#ifndef HARNESS_RUNNER_TARGETS_WARNINGS_H
#define HARNESS_RUNNER_TARGETS_WARNINGS_H

#include "harness/runner/common/words.h"

typedef struct folded_warnings {
    words places; /* FILE:LINE:COLUMN, so that each counts once however many lanes compile it */
    words files;
} folded_warnings;

/* Takes what the compiler printed for `source`. */
void warnings_take(folded_warnings *folded, const char *source, const char *printed);
/* Says in one line what was not shown, and frees it. */
void warnings_close(folded_warnings *folded);

#endif
