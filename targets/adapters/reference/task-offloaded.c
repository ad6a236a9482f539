/*
 * @summary Saves a file on a thread of its own, so that it responds even when the disk hangs.
 * @sources reference/src
 */
#include "task_glue.h"

#include <lcr/atomic_file.h>

#include <stdlib.h>
#include <string.h>

static int save(void *path) {
    static const char contents[] = "one whole record\n";
    return lcr_atomic_file_replace(path, contents, strlen(contents)) == LCR_OK ? 0 : 1;
}

static lc_task_result run(void *state) {
    (void)state;
    char *path = strdup(lc_task_output()); /* the thread may outlive this call */
    if (path == NULL) {
        return LC_TASK_FAILED;
    }
    return task_result(lcr_timed_run(save, path, free, LCR_NEVER, NULL));
}

LC_TASK_ADAPTER(.name = "reference/task-offloaded", .promises = LC_BEARS_STUCK_IO, .run = run,
                CANCELLED_BY_INTERRUPT, .max_delay_ns = LCR_MILLISECOND);
