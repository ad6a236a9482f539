/* Reads the options of a command, and describes them. */
#ifndef HARNESS_CLI_OPTIONS_H
#define HARNESS_CLI_OPTIONS_H

#include "harness/cli/command.h"

/* `arguments[0]` is the command's name. Exits on bad usage, and after --help. */
void options_parse(const command *used, int count, char **arguments, invocation *given);
void invocation_free(invocation *doomed);

void print_help(const command *used);

#endif
