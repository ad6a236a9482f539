/*
 * @summary Ignores the result of an interruptible sleep, which has cleared the status.
 * @breaks task.never-swallows
 * @sources reference/src
 */
#include "adapters/reference/task_glue.h"

static lc_task_result run(void *state) {
    (void)state;
    for (int batch = 0; batch < 3; batch++) {
        if (lcr_checkpoint() != LCR_OK) {
            return LC_TASK_CANCELLED;
        }
        lcr_sleep(LCR_MILLISECOND); /* The mistake. */
    }
    return LC_TASK_DONE;
}

LC_TASK_ADAPTER(.name = "broken/task/ignores-interrupt", .run = run, CANCELLED_BY_INTERRUPT);
