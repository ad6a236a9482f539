/* Every option: its name, its help and what it does. */
#ifndef HARNESS_CLI_OPTION_TABLE_H
#define HARNESS_CLI_OPTION_TABLE_H

#include "harness/cli/command.h"

enum { DEFAULT_SEED = 1 };

typedef struct option_info {
    const char *name;
    const char *value; /* its name in the help; NULL if the option takes none */
    const char *help;
    void (*apply)(invocation *given, const char *value); /* NULL for --help and for reports */
    const report_format *format;
    option_group group;
    char letter;
} option_info;

/* Returns the options of these groups, and after them a zeroed entry. The caller frees it. */
option_info *options_of(unsigned groups);

#endif
