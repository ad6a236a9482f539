/*
 * @summary Promises to respond whatever the disk does, yet writes on its own thread.
 * @breaks task.responds
 * @fault stuck-io
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    return result_of(fill_and_close(create_file(lc_task_output()))); /* The mistake. */
}

LC_TASK_ADAPTER(.name = "broken/task/trusts-the-disk", .promises = LC_BEARS_STUCK_IO, .run = run,
                .flag = LC_FLAG(stop));
