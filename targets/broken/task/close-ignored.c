/*
 * @summary Neither syncs nor checks close, where a network disk reports lost writes.
 * @breaks task.atomic-output
 * @fault disk-full
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    draft file;
    const int descriptor = create_file(draft_name(&file));
    if (descriptor < 0) {
        return LC_TASK_FAILED;
    }
    const bool ok = write_record(descriptor) && !stop;
    close(descriptor); /* The mistake. */
    return draft_finish(&file, ok);
}

LC_TASK_ADAPTER(.name = "broken/task/close-ignored", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop));
