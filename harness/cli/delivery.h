/* Takes a report to the console, the baseline and the report files that were asked for. */
#ifndef HARNESS_CLI_DELIVERY_H
#define HARNESS_CLI_DELIVERY_H

#include "harness/cli/command.h"
#include "reports/gate/baseline.h"
#include "reports/terminal/terminal.h"

typedef struct delivery {
    const invocation *given;
    FILE *console; /* standard error if a report goes to standard output */
    terminal_style style;
    bool lists_results; /* at the end, since they were not printed as they came */
    baseline known;     /* from --baseline */
    baseline rewritten; /* what --write-baseline starts from */
} delivery;

/* Reads the baselines and tries the paths, so that a mistake shows before a long run. */
delivery delivery_open(const invocation *given);
/* Fills in what any report says of its run: the version, the command and the time. */
void delivery_begin_run(const delivery *self, run_info *run);
/* Whether the results of so many targets and lanes are listed before the defects. */
bool delivery_shows_progress(const delivery *self, size_t placements);
/* Writes the new baseline and marks the known findings. Returns false if it could not write. */
bool delivery_gate(delivery *self, report *run);
/* Writes the reports and closes. Returns false if one could not be written. */
bool delivery_close(delivery *self, const report *run);

/* Gates, prints the defects and the summary, closes, and returns the exit status. */
exit_status delivery_finish(delivery *self, report *run, bool had_work);

#endif
