/*
 * @summary Takes any write that does not fail for a whole one.
 * @breaks task.atomic-output
 * @fault short-write
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    draft file;
    const int descriptor = create_file(draft_name(&file));
    if (descriptor < 0) {
        return LC_TASK_FAILED;
    }
    const bool ok = !stop && write(descriptor, RECORD, strlen(RECORD)) >= 0; /* The mistake. */
    return draft_finish(&file, close(descriptor) == 0 && ok);
}

LC_TASK_ADAPTER(.name = "broken/task/short-write-ignored", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop));
