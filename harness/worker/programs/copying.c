#include "harness/worker/programs/copying.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

enum { MOST_AT_ONCE = 1 << 30, MOST_HELD = 256 };

void copy_attributes(const struct stat *original, int copy) {
    /* Only root can give a file away, and only root's programs can become another user. */
    const bool keeps_owner = fchown(copy, original->st_uid, original->st_gid) == 0;
    fchmod(copy, original->st_mode & (keeps_owner ? ALLPERMS : ACCESSPERMS));
    futimens(copy, (const struct timespec[]){original->st_atim, original->st_mtim});
}

bool copy_file(int original, const char *path) {
    struct stat status;
    const int copy = fstat(original, &status) == 0
                         ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR)
                         : -1;
    if (copy < 0) {
        return false;
    }
    ssize_t moved = 1;
    for (off_t done = 0; moved > 0 && done < status.st_size;) {
        moved = sendfile(copy, original, &done, MOST_AT_ONCE);
    }
    const int cause = errno;
    copy_attributes(&status, copy);
    errno = cause;
    return close(copy) == 0 && moved >= 0;
}

static struct {
    const char *path;
    int descriptor;
} held[MOST_HELD];
static size_t held_count;

void hold_named_files(char *const *arguments) {
    for (; *arguments != NULL && held_count < MOST_HELD; arguments++) {
        const char *const value = strstr(*arguments, "=/");
        const char *const path = (*arguments)[0] != '/' && value != NULL ? value + 1 : *arguments;
        struct stat status;
        if (path[0] == '/' && lstat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            held[held_count].path = path;
            held[held_count].descriptor = open(path, O_RDONLY | O_CLOEXEC);
            held_count += held[held_count].descriptor >= 0;
        }
    }
}

/* Other jobs do the same, and must never find half a file. */
void put_back_named_files(void) {
    for (size_t i = 0; i < held_count; i++) {
        struct stat status;
        if (lstat(held[i].path, &status) == 0 || errno != ENOENT) {
            continue;
        }
        char *const draft = xasprintf("%s.lastcall-%d", held[i].path, getpid());
        if (!copy_file(held[i].descriptor, draft) || rename(draft, held[i].path) != 0) {
            fprintf(stderr, "lastcall-worker: cannot put %s back: %s\n", held[i].path,
                    strerror(errno));
            unlink(draft);
        }
        free(draft);
    }
}
