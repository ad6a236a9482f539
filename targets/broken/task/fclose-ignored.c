/*
 * @summary Checks every fputs but not fclose, which is where stdio writes.
 * @breaks task.atomic-output
 * @fault disk-full
 */
#include "kit/plain.h"

static lc_task_result run(void *state) {
    (void)state;
    draft file;
    FILE *stream = fopen(draft_name(&file), "we");
    if (stream == NULL) {
        return LC_TASK_FAILED;
    }
    bool ok = true;
    for (int i = 0; ok && i < RECORDS; i++) {
        ok = !stop && fputs(RECORD, stream) >= 0;
    }
    fclose(stream); /* The mistake. */
    return draft_finish(&file, ok);
}

LC_TASK_ADAPTER(.name = "broken/task/fclose-ignored", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop));
