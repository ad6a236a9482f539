#include "reports/model/report.h"
#include "harness/cli/delivery.h"
#include "reports/files/merge_files.h"

static exit_status merge_and_report(invocation *given) {
    if (given->operands.count == 0) {
        die_of_usage(&report_command, "name the result files that --json wrote");
    }
    report run = {0};
    char *error = NULL;
    if (!report_merge_files((const char *const *)given->operands.items, given->operands.count, &run,
                            &error)) {
        die(STATUS_BAD_INPUT, "%s", error);
    }
    delivery outlet = delivery_open(given);
    outlet.lists_results = delivery_shows_progress(&outlet, run.targets_count);
    run.run.strict = run.run.strict || given->chosen.strict;
    const exit_status status = delivery_finish(&outlet, &run, true);
    report_free(&run);
    return status;
}

const command report_command = {
    .name = "report",
    .summary = "merge result files, and write them in other formats",
    .usage = "RESULT.json... [OPTION...]",
    .about = "Reads what --json wrote, and reports and gates as 'run' does. Several files are\n"
             "merged: either all shards of one run, or whole runs. '-' is standard input.\n\n"
             "  lastcall report shard-*.json --baseline known.txt --html report.html\n",
    .groups = OPTIONS_GATE | OPTIONS_REPORTS | OPTIONS_CONSOLE,
    .run = merge_and_report,
};
