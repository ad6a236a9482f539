/* Settles the options that `exec` and `replay` take for a program. */
#ifndef HARNESS_CLI_PROGRAM_OPTIONS_H
#define HARNESS_CLI_PROGRAM_OPTIONS_H

#include "harness/cli/command.h"

/* Refuses those that cannot go together. For an adapter, that is any of them. */
void check_program_options(const command *used, invocation *given, bool is_program);
/* Before the faults are selected: the options of stop-signal name that fault. */
void imply_faults(invocation *given);
/* After they are. */
void settle_program_faults(invocation *given);
/* Call it before the runs and after them, since a pipe may fill late. It warns once. */
void warn_of_dropped_input(const invocation *given);

#endif
