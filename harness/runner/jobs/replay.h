/* Runs the one schedule that a token names. Bad input ends lastcall. */
#ifndef HARNESS_RUNNER_JOBS_REPLAY_H
#define HARNESS_RUNNER_JOBS_REPLAY_H

#include "harness/runner/common/message.h"
#include "harness/runner/jobs/settings.h"
#include "harness/runner/targets/target.h"
#include "reports/model/model.h"

typedef struct replay_ending {
    const char *headline; /* "reproduced", "passed" and so on */
    exit_status status;
    char *message; /* the caller frees it */
} replay_ending;

/* `targets` holds one. The report gets at least one result, whatever the ending. */
replay_ending replay_run(const char *token, target_list *targets, const settings *chosen,
                         report *into);
/* Hands the terminal to gdb, stopped at the failing step. Returns whether gdb ended well. */
bool replay_in_debugger(const char *token, target_list *targets, const settings *chosen);

#endif
