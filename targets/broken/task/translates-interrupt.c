/*
 * @summary Turns an interrupt into an error of its own without restoring the status.
 * @breaks task.never-swallows
 * @sources reference/src
 */
#include "adapters/reference/task_glue.h"

static lc_task_result run(void *state) {
    (void)state;
    /* The mistake: lcr_interrupt_restore is missing on the way out. */
    return lcr_sleep(LCR_MILLISECOND) == LCR_OK ? LC_TASK_DONE : LC_TASK_FAILED;
}

LC_TASK_ADAPTER(.name = "broken/task/translates-interrupt", .run = run, CANCELLED_BY_INTERRUPT);
