/* The commands, and what the command line gives them. A new one is a file and a line in main.c. */
#ifndef HARNESS_CLI_COMMAND_H
#define HARNESS_CLI_COMMAND_H

#include "harness/runner/common/message.h"
#include "harness/runner/jobs/settings.h"
#include "reports/formats/format.h"

/* Each command takes some of these sets of options. */
typedef enum option_group {
    OPTIONS_SEARCH = 1 << 0,
    OPTIONS_LANES = 1 << 1,
    OPTIONS_SUPPRESSIONS = 1 << 2,
    OPTIONS_REPLAY = 1 << 3,
    OPTIONS_GATE = 1 << 4,
    OPTIONS_REPORTS = 1 << 5,
    OPTIONS_LIST = 1 << 6,
    OPTIONS_INIT = 1 << 7,
    OPTIONS_CONSOLE = 1 << 8,
    OPTIONS_SCENARIOS = 1 << 9,
    OPTIONS_LIMITS = 1 << 10,
    OPTIONS_ALWAYS = 1 << 11,
    OPTIONS_PROGRAM = 1 << 12,
    OPTIONS_CASES = 1 << 20,
    OPTIONS_TESTS = 1 << 21
} option_group;

typedef enum colour_choice { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER } colour_choice;
typedef enum list_form { LIST_TEXT, LIST_JSON, LIST_MARKDOWN } list_form;

typedef struct wanted_report {
    const report_format *format;
    const char *path;
} wanted_report;

typedef struct invocation {
    words whole; /* the command line, for the report */
    words operands;
    words after_dashes;

    settings chosen; /* without `rules` and `faults`, which come from the globs */
    words rule_globs;
    words fault_globs;
    words skipped_fault_globs;
    words named_faults; /* for a program, the globs that select some */
    bool has_jobs;

    const char *baseline;
    const char *new_baseline;
    wanted_report *reports;
    size_t reports_count;

    bool gdb;
    const char *directory;
    const char *test_case;
    list_form form;
    const char *output;
    verbosity level;
    colour_choice colour;
} invocation;

typedef struct command {
    const char *name;
    const char *summary;
    const char *usage; /* a line for each form, without "lastcall NAME" */
    const char *about;
    unsigned groups;
    bool takes_dashes; /* what follows -- is not more operands */
    exit_status (*run)(invocation *given);
} command;

extern const command run_command, replay_command, exec_command, build_command, list_command,
    explain_command, init_command, report_command;

_Noreturn void die_of_usage(const command *used, const char *problem);

#endif
