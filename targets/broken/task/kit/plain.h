/* Correct parts of a task in plain C. */
#ifndef TARGETS_BROKEN_TASK_KIT_PLAIN_H
#define TARGETS_BROKEN_TASK_KIT_PLAIN_H

#include <lastcall/task.h>

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { RECORDS = 3 };
#define RECORD "one whole record\n"

static atomic_bool stop;

/* Stands for any blocking call. False, with EINTR, if a signal cut it short. */
static inline bool await_record(void) {
    return nanosleep(&(const struct timespec){.tv_nsec = 100000}, NULL) == 0;
}

static inline bool write_record(int descriptor) {
    for (const char *rest = RECORD; *rest != '\0';) {
        const ssize_t count = write(descriptor, rest, strlen(rest));
        if (count < 0) {
            return false;
        }
        rest += count;
    }
    return true;
}

static inline lc_task_result result_of(bool ok) {
    if (ok) {
        return LC_TASK_DONE;
    }
    return stop ? LC_TASK_CANCELLED : LC_TASK_FAILED;
}

/* The temporary file that becomes the output. */
typedef struct draft {
    char path[PATH_MAX];
} draft;

static inline const char *draft_name(draft *file) {
    snprintf(file->path, sizeof file->path, "%s.tmp", lc_task_output());
    return file->path;
}

static inline int create_file(const char *path) {
    return open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
}

/* Puts the draft in place if all went well, and else removes it. */
static inline lc_task_result draft_finish(const draft *file, bool ok) {
    ok = ok && rename(file->path, lc_task_output()) == 0;
    if (!ok) {
        unlink(file->path);
    }
    return result_of(ok);
}

/* Writes the records unless it is stopped, and closes the file. */
static inline bool fill_and_close(int descriptor) {
    bool ok = descriptor >= 0;
    for (int i = 0; ok && i < RECORDS; i++) {
        ok = !stop && write_record(descriptor);
    }
    return descriptor >= 0 && close(descriptor) == 0 && ok;
}

#endif
