/*
 * A lastcall adapter for one long-running function. Put yours in place of export_records, then:
 *
 *     lastcall run THIS_FILE.c YOUR_SOURCES.c -- -IYOUR_HEADERS
 *
 * Only `name`, `run` and one way to cancel are needed. <lastcall/task.h> has the other ways: a
 * signal, pthread_cancel, or a function of your own.
 */
#include <lastcall/task.h>

#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>

static atomic_bool stop;

/* Replaces the file at `path`, or leaves it as it was. */
static bool export_records(const char *path) {
    char temporary[PATH_MAX];
    snprintf(temporary, sizeof temporary, "%s.tmp", path);
    FILE *file = fopen(temporary, "w");
    if (file == NULL) {
        return false;
    }
    bool ok = true;
    for (int record = 0; ok && record < 5; record++) {
        ok = !stop;
        if (ok) {
            lc_task_effect("writing a record"); /* optional: marks what a cancel should prevent */
            ok = fprintf(file, "record %d\n", record) > 0;
        }
    }
    ok = fclose(file) == 0 && ok && rename(temporary, path) == 0;
    if (!ok) {
        remove(temporary);
    }
    return ok;
}

static lc_task_result run(void *state) {
    (void)state;
    if (export_records(lc_task_output())) {
        return LC_TASK_DONE;
    }
    return stop ? LC_TASK_CANCELLED : LC_TASK_FAILED;
}

/* If your function forgets a request that came before it began, add LC_EARLY_CANCEL_IS_VOID. */
LC_TASK_ADAPTER(.name = "my-task", .promises = LC_ATOMIC_OUTPUT, .run = run, .flag = LC_FLAG(stop),
                .max_effects = 1);
