/*
 * @summary Checks its signal handler's flag and then blocks, so it can miss the signal.
 * @breaks task.responds
 */
#include "kit/plain.h"

#include <poll.h>
#include <signal.h>

static lc_task_result run(void *state) {
    (void)state;
    while (!stop) {
        poll(NULL, 0, -1); /* The mistake: only ppoll unblocks a signal and waits in one step. */
    }
    return LC_TASK_CANCELLED;
}

LC_TASK_ADAPTER(.name = "broken/task/check-then-pause", .run = run, .flag = LC_FLAG(stop),
                .signal = SIGINT);
