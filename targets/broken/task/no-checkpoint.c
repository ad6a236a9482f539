/*
 * @summary Looks at its flag before the loop and never inside it.
 * @breaks task.responds
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    if (stop) {
        return LC_TASK_CANCELLED;
    }
    for (int i = 0; i < RECORDS; i++) { /* The mistake. */
        await_record();
        lc_task_effect("sending a record");
    }
    return LC_TASK_DONE;
}

LC_TASK_ADAPTER(.name = "broken/task/no-checkpoint", .run = run, .flag = LC_FLAG(stop),
                .max_effects = 1);
