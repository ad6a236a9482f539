/* Opening, syncing and renaming files, and I/O at an offset. These matter only for faults. */
#include "harness/sched/entry/disk.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_nameless(int flags) { return (flags & O_TMPFILE) == O_TMPFILE; }

/* A NULL path is one that will be made up. */
static bool would_create(int folder, const char *path, int flags) {
    const int saved = errno;
    const bool creates =
        path == NULL || is_nameless(flags) ||
        ((flags & O_CREAT) != 0 && faccessat(folder, path, F_OK, 0) != 0 && errno == ENOENT);
    errno = saved;
    return creates;
}

bool may_open_file(const char *name, int folder, const char *path, int flags, const void *site) {
    thread *const self = thread_in_target(site);
    if (self == NULL) {
        return true;
    }
    take_step(self, STEP_DESCRIPTOR, NULL, site);
    cancellation_point(self);
    offered_call call = {.kind = CALL_OPEN,
                         .name = name,
                         .site = site,
                         .descriptor = -1,
                         .creates = faults_may_strike(site) && would_create(folder, path, flags)};
    if (sched_offer(&call) && call.error != 0) {
        errno = call.error;
        return false;
    }
    return true;
}

int note_opened_file(int descriptor, const void *site) {
    struct stat status;
    if (descriptor < 0 || thread_in_target(site) == NULL || fstat(descriptor, &status) != 0) {
        return descriptor;
    }
    if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        note_leads_outside(descriptor);
        return descriptor;
    }
    if (status.st_size == 0) {
        disk_forget(descriptor); /* it may have the inode of a file that is gone */
    }
    return note_descriptor(descriptor, site);
}

#define OPENED(name, folder, path, flags, real_call) \
    (may_open_file(name, folder, path, flags, CALLER) ? note_opened_file(real_call, CALLER) : -1)

#define READ_MODE(mode, flags)                          \
    mode_t mode = 0;                                    \
    if (((flags)&O_CREAT) != 0 || is_nameless(flags)) { \
        va_list arguments;                              \
        va_start(arguments, flags);                     \
        (mode) = va_arg(arguments, mode_t);             \
        va_end(arguments);                              \
    }

static bool offer_at_offset(offered_call *call) {
    thread *const self = thread_in_target(call->site);
    if (self != NULL) {
        take_step(self, call->kind == CALL_WRITE ? STEP_OUTPUT : STEP_INPUT,
                  (const void *)(intptr_t)call->descriptor, call->site);
        cancellation_point(self);
        HELD_FILE(file, call->descriptor);
        offer_io(self, call, &file, true);
    }
    errno = call->error != 0 ? call->error : errno;
    return call->error == 0;
}

/* Each of these comes a second time, with 64 in its name, and __open_2 is _FORTIFY_SOURCE's. */
#define FILE_CALLS(bits)                                                                           \
    INTERPOSE int open##bits(const char *path, int flags, ...) {                                   \
        READ_MODE(mode, flags)                                                                     \
        return OPENED("open", AT_FDCWD, path, flags, REAL(open##bits)(path, flags, mode));         \
    }                                                                                              \
    INTERPOSE int openat##bits(int folder, const char *path, int flags, ...) {                     \
        READ_MODE(mode, flags)                                                                     \
        return OPENED("openat", folder, path, flags,                                               \
                      REAL(openat##bits)(folder, path, flags, mode));                              \
    }                                                                                              \
    int __open##bits##_2(const char *path, int flags);                                             \
    INTERPOSE int __open##bits##_2(const char *path, int flags) {                                  \
        return OPENED("open", AT_FDCWD, path, flags, REAL(__open##bits##_2)(path, flags));         \
    }                                                                                              \
    int __openat##bits##_2(int folder, const char *path, int flags);                               \
    INTERPOSE int __openat##bits##_2(int folder, const char *path, int flags) {                    \
        return OPENED("openat", folder, path, flags,                                               \
                      REAL(__openat##bits##_2)(folder, path, flags));                              \
    }                                                                                              \
    INTERPOSE int creat##bits(const char *path, mode_t mode) {                                     \
        return OPENED("creat", AT_FDCWD, path, O_CREAT, REAL(creat##bits)(path, mode));            \
    }                                                                                              \
    INTERPOSE int mkstemp##bits(char *pattern) {                                                   \
        return OPENED("mkstemp", AT_FDCWD, NULL, 0, REAL(mkstemp##bits)(pattern));                 \
    }                                                                                              \
    INTERPOSE int mkostemp##bits(char *pattern, int flags) {                                       \
        return OPENED("mkostemp", AT_FDCWD, NULL, 0, REAL(mkostemp##bits)(pattern, flags));        \
    }                                                                                              \
    INTERPOSE int mkstemps##bits(char *pattern, int suffix) {                                      \
        return OPENED("mkstemps", AT_FDCWD, NULL, 0, REAL(mkstemps##bits)(pattern, suffix));       \
    }                                                                                              \
    INTERPOSE ssize_t pread##bits(int descriptor, void *buffer, size_t size, off##bits##_t at) {   \
        offered_call call = IO_CALL(CALL_READ, "pread", CALLER, descriptor, size);                 \
        return offer_at_offset(&call) ? REAL(pread##bits)(descriptor, buffer, size, at) : -1;      \
    }                                                                                              \
    INTERPOSE ssize_t pwrite##bits(int descriptor, const void *bytes, size_t size,                 \
                                   off##bits##_t at) {                                             \
        offered_call call = IO_CALL(CALL_WRITE, "pwrite", CALLER, descriptor, size);               \
        return offer_at_offset(&call) ? REAL(pwrite##bits)(descriptor, bytes, call.size, at) : -1; \
    }

/* NOLINTBEGIN(clang-analyzer-valist.Uninitialized): it misses va_start after its first file */
FILE_CALLS()
FILE_CALLS(64)
/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

static int sync_file(const char *name, int (*really)(int), int descriptor, const void *site) {
    thread *const self = thread_in_target(site);
    if (self == NULL) {
        return really(descriptor);
    }
    take_step(self, STEP_SYNC, (const void *)(intptr_t)descriptor, site);
    cancellation_point(self);
    offered_call call = IO_CALL(CALL_FSYNC, name, site, descriptor, 0);
    HELD_FILE(file, descriptor);
    offer_io(self, &call, &file, true);
    if (call.error != 0) {
        return fail_with(call.error);
    }
    /* A scenario's files are scratch, and a real sync takes as long as a hundred runs. */
    return !sched.options.whole_program && kind_of_file(file.usable) == FILE_ON_DISK
               ? 0
               : really(file.usable);
}

INTERPOSE int fsync(int descriptor) { return sync_file("fsync", RAW(fsync), descriptor, CALLER); }

INTERPOSE int fdatasync(int descriptor) {
    return sync_file("fdatasync", RAW(fdatasync), descriptor, CALLER);
}

static bool may_rename(const void *site) {
    thread *const self = thread_in_target(site);
    if (self != NULL) {
        take_step(self, STEP_RENAME, NULL, site);
    }
    offered_call call = {.kind = CALL_RENAME, .name = "rename", .site = site, .descriptor = -1};
    if (sched_offer(&call) && call.error != 0) {
        errno = call.error;
        return false;
    }
    return true;
}

INTERPOSE int rename(const char *from, const char *to) {
    return may_rename(CALLER) ? RAW(rename)(from, to) : -1;
}

INTERPOSE int renameat(int from_folder, const char *from, int to_folder, const char *to) {
    return may_rename(CALLER) ? RAW(renameat)(from_folder, from, to_folder, to) : -1;
}

INTERPOSE int renameat2(int from_folder, const char *from, int to_folder, const char *to,
                        unsigned flags) {
    return may_rename(CALLER) ? RAW(renameat2)(from_folder, from, to_folder, to, flags) : -1;
}
