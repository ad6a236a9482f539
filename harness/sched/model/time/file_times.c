#include "harness/sched/model/time/file_times.h"

#include "base/random.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/tree_wide.h"

#include <fcntl.h>
#include <sys/sysmacros.h>

enum { ACCESSED, MODIFIED, CHANGED, BORN, STAMPS, SLOTS = 4096, MOST_FILES = SLOTS * 3 / 4 };

typedef struct stamp {
    int64_t real;
    int64_t shown;
} stamp;

typedef struct dated_file {
    unsigned run; /* files of other runs are free slots */
    dev_t device;
    ino_t inode;
    stamp stamps[STAMPS];
} dated_file;

TREE_WIDE static dated_file files[SLOTS];
TREE_WIDE static unsigned file_count;
TREE_WIDE static int64_t real_start;
TREE_WIDE static int64_t virtual_start;

void file_times_begin(void) {
    file_count = 0;
    real_start = raw_clock(CLOCK_REALTIME_COARSE);
    virtual_start = clock_read(true);
}

/* NULL once the table is full. */
static dated_file *record_of(dev_t device, ino_t inode) {
    size_t slot = hash_mix(device, inode) % SLOTS;
    for (; files[slot].run == sched.run; slot = (slot + 1) % SLOTS) {
        if (files[slot].device == device && files[slot].inode == inode) {
            return &files[slot];
        }
    }
    if (file_count == MOST_FILES) {
        return NULL;
    }
    file_count++;
    files[slot] = (dated_file){.run = sched.run, .device = device, .inode = inode};
    return &files[slot];
}

static int64_t shown_time(dev_t device, ino_t inode, unsigned which, int64_t real) {
    if (real <= virtual_start && real < real_start) {
        return real;
    }
    dated_file *const file = record_of(device, inode);
    if (file != NULL && file->stamps[which].real == real) {
        return file->stamps[which].shown;
    }
    if (real > raw_clock(CLOCK_REALTIME)) {
        return real;
    }
    if (real < real_start || file == NULL) {
        return virtual_start;
    }
    file->stamps[which] = (stamp){real, clock_read(true)};
    return clock_read(true);
}

void file_times_translate(struct stat *status) {
    struct timespec *const times[] = {&status->st_atim, &status->st_mtim, &status->st_ctim};
    for (unsigned which = 0; which < COUNT_OF(times); which++) {
        const int64_t real = nanoseconds_of(times[which]);
        const int64_t shown = shown_time(status->st_dev, status->st_ino, which, real);
        *times[which] = shown != real ? timespec_of(shown) : *times[which];
    }
}

void file_times_translate_extended(struct statx *status) {
    struct statx_timestamp *const times[] = {&status->stx_atime, &status->stx_mtime,
                                             &status->stx_ctime, &status->stx_btime};
    const dev_t device = makedev(status->stx_dev_major, status->stx_dev_minor);
    for (unsigned which = 0; which < COUNT_OF(times); which++) {
        const int64_t real =
            nanoseconds_of(&(struct timespec){times[which]->tv_sec, times[which]->tv_nsec});
        const int64_t shown = shown_time(device, status->stx_ino, which, real);
        if (shown != real) {
            times[which]->tv_sec = shown / SECOND;
            times[which]->tv_nsec = (uint32_t)(shown % SECOND);
        }
    }
}

static void stamp_now(dated_file *file, unsigned which, const struct timespec *real) {
    file->stamps[which] = (stamp){nanoseconds_of(real), clock_read(true)};
}

static void note_sight(int descriptor, bool has_changed) {
    struct stat status = {0};
    if (!sched.options.controlled || KERNEL(fstat, descriptor, &status) != 0) {
        return;
    }
    dated_file *const file = record_of(status.st_dev, status.st_ino);
    if (file != NULL && has_changed) {
        stamp_now(file, MODIFIED, &status.st_mtim);
        stamp_now(file, CHANGED, &status.st_ctim);
    }
    file_times_translate(&status);
}

void file_times_note_opening(int descriptor, bool is_emptied) {
    note_sight(descriptor, is_emptied);
}

void file_times_note_change(int descriptor) { note_sight(descriptor, true); }

void file_times_note_setting(int folder, const char *path, const struct timespec *times,
                             int flags) {
    struct stat status = {0};
    const long result = KERNEL(newfstatat, folder, path != NULL ? path : "", &status,
                               flags | (path == NULL ? AT_EMPTY_PATH : 0));
    dated_file *const file = result == 0 ? record_of(status.st_dev, status.st_ino) : NULL;
    if (file == NULL) {
        return;
    }
    const struct timespec *const real[] = {&status.st_atim, &status.st_mtim};
    for (unsigned which = 0; which < COUNT_OF(real); which++) {
        if (times == NULL || times[which].tv_nsec == UTIME_NOW) {
            stamp_now(file, which, real[which]);
        } else if (times[which].tv_nsec != UTIME_OMIT) {
            file->stamps[which] = (stamp){nanoseconds_of(real[which]), nanoseconds_of(real[which])};
        }
    }
    stamp_now(file, CHANGED, &status.st_ctim);
}
