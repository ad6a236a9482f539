/* Cancelled by pthread_cancel. Once fsync has succeeded, it rightly ignores the result of close. */
#include <lastcall/task.h>

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct draft {
    char path[PATH_MAX];
    int descriptor;
} draft;

static void discard(void *argument) {
    const draft *file = argument;
    close(file->descriptor);
    unlink(file->path);
}

static bool fill(int descriptor) {
    for (int i = 0; i < 3; i++) {
        usleep(100);
        if (dprintf(descriptor, "record %d\n", i) < 0) {
            return false;
        }
    }
    return fsync(descriptor) == 0;
}

static lc_task_result run(void *state) {
    (void)state;
    draft file;
    snprintf(file.path, sizeof file.path, "%s.XXXXXX", lc_task_output());
    int before = PTHREAD_CANCEL_ENABLE;
#ifndef UNGUARDED
    /* Before glibc 2.41 a cancel can act inside mkstemp when the file is there already. */
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
#endif
    file.descriptor = mkstemp(file.path);
    pthread_setcancelstate(before, NULL);
    if (file.descriptor < 0) {
        return LC_TASK_FAILED;
    }
    volatile bool ok = false;
    pthread_cleanup_push(discard, &file);
    ok = fill(file.descriptor) && rename(file.path, lc_task_output()) == 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
    pthread_cleanup_pop(1);
    pthread_setcancelstate(before, NULL);
    return ok ? LC_TASK_DONE : LC_TASK_FAILED;
}

LC_TASK_ADAPTER(.name = "pthread-cancel", .promises = LC_STOPS_ON_PTHREAD_CANCEL | LC_ATOMIC_OUTPUT,
                .run = run, .max_steps = 50);
