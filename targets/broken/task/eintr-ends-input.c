/*
 * @summary Takes an EINTR for the end of its input, and commits what it has.
 * @breaks task.atomic-output
 * @fault eintr
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    draft file;
    const int descriptor = create_file(draft_name(&file));
    if (descriptor < 0) {
        return LC_TASK_FAILED;
    }
    bool ok = true;
    for (int i = 0; ok && i < RECORDS && await_record(); i++) { /* The mistake. */
        ok = !stop && write_record(descriptor);
    }
    return draft_finish(&file, close(descriptor) == 0 && ok);
}

LC_TASK_ADAPTER(.name = "broken/task/eintr-ends-input", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop));
