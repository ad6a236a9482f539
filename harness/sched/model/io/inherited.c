#include "harness/sched/model/io/inherited.h"

#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/tree_wide.h"

#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

TREE_WIDE static struct {
    dev_t device;
    ino_t inode;
} streams[STDERR_FILENO + 1];

void note_supervisors_streams(void) {
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        struct stat status = {0};
        KERNEL(fstat, i, &status);
        streams[i].device = status.st_dev;
        streams[i].inode = status.st_ino;
    }
}

bool is_supervisors_stream(int descriptor) {
    struct stat status = {0};
    bool found = false;
    KERNEL(fstat, descriptor, &status);
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        found |= streams[i].device == status.st_dev && streams[i].inode == status.st_ino;
    }
    return found;
}

static bool is_eventfd(int descriptor) {
    char path[32];
    char name[32] = "";
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    KERNEL(readlinkat, 0, path, name, sizeof name - 1);
    return strstr(name, "[eventfd]") != NULL;
}

static bool stays_inside(int descriptor, const struct stat *status) {
    struct statfs system = {0};
    int domain = 0;
    if (S_ISFIFO(status->st_mode)) {
        return KERNEL(fstatfs, descriptor, &system) == 0 && system.f_type == PIPEFS_MAGIC;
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
        is_supervisors_stream(descriptor)) {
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
