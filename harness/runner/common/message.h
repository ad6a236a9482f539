/* Messages on standard error, and the exit statuses. */
#ifndef HARNESS_RUNNER_COMMON_MESSAGE_H
#define HARNESS_RUNNER_COMMON_MESSAGE_H

#include "base/macros.h"

#include <stdio.h>

typedef enum exit_status {
    STATUS_CLEAR = 0,
    STATUS_UNEXPECTED = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_NO_VERDICT = 3
} exit_status;

typedef enum verbosity { QUIET = -1, NORMAL = 0, VERBOSE = 1, INTERNALS = 2 } verbosity;

void set_verbosity(verbosity level);

/* Prints a line if the verbosity is at least `level`. Control bytes are shown, not obeyed. */
void say(verbosity level, const char *format, ...) PRINTF_LIKE(2, 3);
/* Ends lastcall. The janitor removes its processes and temporary files. */
_Noreturn void die(exit_status status, const char *format, ...) PRINTF_LIKE(2, 3);

/* A line that is rewritten in place, on terminals only. Clear it before other output. */
void progress_show(const char *format, ...) PRINTF_LIKE(1, 2);
void progress_clear(void);

#endif
