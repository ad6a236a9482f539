#include "harness/sched/model/io/inherited.h"

#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/members.h"

#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { REMEMBERED_FIFOS = 64 };

typedef struct file_id {
    dev_t device;
    ino_t inode;
} file_id;

TREE_WIDE static file_id streams[STDERR_FILENO + 1];
TREE_WIDE static file_id fifos[REMEMBERED_FIFOS];
TREE_WIDE static unsigned fifos_made;

static bool is_among(const file_id *files, size_t count, const struct stat *status) {
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        found |= files[i].device == status->st_dev && files[i].inode == status->st_ino;
    }
    return found;
}

void note_made_fifo(int folder, const char *path) {
    struct stat status = {0};
    if (KERNEL(newfstatat, folder, path, &status, 0) == 0 && S_ISFIFO(status.st_mode)) {
        fifos[fifos_made++ % REMEMBERED_FIFOS] = (file_id){status.st_dev, status.st_ino};
    }
}

bool is_own_fifo(const struct stat *status) {
    return tree_is_wide() && is_among(fifos, COUNT_OF(fifos), status);
}

bool is_own_pipe(int descriptor, const struct stat *status) {
    struct statfs system = {0};
    return own_member != NULL && S_ISFIFO(status->st_mode) &&
           !is_among(streams, COUNT_OF(streams), status) &&
           (is_own_fifo(status) ||
            (KERNEL(fstatfs, descriptor, &system) == 0 && system.f_type == PIPEFS_MAGIC));
}

void note_supervisors_streams(void) {
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        struct stat status = {0};
        KERNEL(fstat, i, &status);
        streams[i] = (file_id){status.st_dev, status.st_ino};
    }
}

bool is_supervisors_stream(int descriptor) {
    struct stat status = {0};
    return KERNEL(fstat, descriptor, &status) == 0 && is_among(streams, COUNT_OF(streams), &status);
}

static bool is_eventfd(int descriptor) {
    char path[32];
    char name[32] = "";
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    KERNEL(readlinkat, 0, path, name, sizeof name - 1);
    return strstr(name, "[eventfd]") != NULL;
}

static bool stays_inside(int descriptor, const struct stat *status) {
    int domain = 0;
    if (S_ISFIFO(status->st_mode)) {
        return is_own_pipe(descriptor, status);
    }
    if (S_ISSOCK(status->st_mode)) {
        KERNEL(getsockopt, descriptor, SOL_SOCKET, SO_DOMAIN, &domain, &(socklen_t){sizeof domain});
        return domain == AF_UNIX;
    }
    return !S_ISCHR(status->st_mode) && is_eventfd(descriptor);
}

static bool note_one(int descriptor) {
    struct stat status = {0};
    /* The only folder that is sure to be open is the one that lists them. */
    if (KERNEL(fstat, descriptor, &status) != 0 || S_ISDIR(status.st_mode) ||
        is_among(streams, COUNT_OF(streams), &status)) {
        return false;
    }
    if (S_ISREG(status.st_mode)) {
        add_trait(note_descriptor(descriptor, NULL), IS_STORED);
    } else if (stays_inside(descriptor, &status)) {
        note_descriptor(descriptor, NULL);
    }
    return false;
}

void note_inherited_descriptors(void) { any_number_in("/proc/self/fd", note_one); }
