/*
 * @summary Notes that it was cancelled, and sends the remaining records all the same.
 * @breaks task.no-effect-after-cancel
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    lc_task_result result = LC_TASK_DONE;
    for (int i = 0; i < RECORDS; i++) {
        if (stop) {
            result = LC_TASK_CANCELLED; /* The mistake: no break. */
        }
        lc_task_effect("sending a record");
    }
    return result;
}

LC_TASK_ADAPTER(.name = "broken/task/carries-on", .run = run, .flag = LC_FLAG(stop));
