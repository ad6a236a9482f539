/*
 * @summary Has a cancellation point between saving a record and its audit entry.
 * @breaks task.commits-whole
 */
#include "kit/plain.h"

static int entries; /* the task thread's own while it runs */

static void *create(void) {
    entries = 0;
    return NULL;
}

static lc_task_result run(void *state) {
    (void)state;
    await_record();
    entries++;
    await_record(); /* The mistake: cancellation should be disabled from the first entry on. */
    entries++;
    return LC_TASK_DONE;
}

static lc_task_shown inspect(void *state) {
    static const lc_task_shown shown[] = {LC_SHOWS_NOTHING, LC_SHOWS_PART, LC_SHOWS_ALL};
    (void)state;
    return shown[entries];
}

LC_TASK_ADAPTER(.name = "broken/task/audit-lost", .promises = LC_STOPS_ON_PTHREAD_CANCEL,
                .run = run, .create = create, .inspect = inspect);
