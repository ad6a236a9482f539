/*
 * @summary Disables pthread_cancel around a step and returns without enabling it again.
 * @breaks task.never-swallows
 */
#include "kit/plain.h"

#include <pthread.h>

static lc_task_result run(void *state) {
    (void)state;
    await_record();
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    await_record();
    return LC_TASK_DONE; /* The mistake: the thread's owner can no longer cancel it. */
}

LC_TASK_ADAPTER(.name = "broken/task/cancel-left-disabled", .promises = LC_STOPS_ON_PTHREAD_CANCEL,
                .run = run);
