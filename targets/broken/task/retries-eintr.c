/*
 * @summary Is cancelled by a signal's EINTR, yet retries one of its calls.
 * @breaks task.never-swallows
 */
#include "kit/plain.h"

#include <signal.h>

static lc_task_result run(void *state) {
    (void)state;
    if (!await_record()) {
        return LC_TASK_CANCELLED;
    }
    while (!await_record()) {
        /* The mistake: that was the request, and nothing else remembers it. */
    }
    return LC_TASK_DONE;
}

LC_TASK_ADAPTER(.name = "broken/task/retries-eintr", .run = run, .signal = SIGUSR1);
