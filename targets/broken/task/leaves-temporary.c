/*
 * @summary Returns from a cancel without removing its temporary file.
 * @breaks task.atomic-output
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    draft file;
    const bool ok = fill_and_close(create_file(draft_name(&file)));
    if (stop) {
        return LC_TASK_CANCELLED; /* The mistake. */
    }
    return draft_finish(&file, ok);
}

LC_TASK_ADAPTER(.name = "broken/task/leaves-temporary", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop));
