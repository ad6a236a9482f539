/*
 * @summary Truncates the output and writes straight into it.
 * @breaks task.atomic-output
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    return result_of(fill_and_close(create_file(lc_task_output()))); /* The mistake. */
}

LC_TASK_ADAPTER(.name = "broken/task/writes-in-place", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop));
