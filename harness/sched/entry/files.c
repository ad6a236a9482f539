#include "harness/sched/model/io/files.h"
#include "harness/sched/entry/entry.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define READ_MODE(mode, flags)                                        \
    mode_t mode = 0;                                                  \
    if (((flags)&O_CREAT) != 0 || ((flags)&O_TMPFILE) == O_TMPFILE) { \
        va_list arguments;                                            \
        va_start(arguments, flags);                                   \
        (mode) = va_arg(arguments, mode_t);                           \
        va_end(arguments);                                            \
    }

#define MADE_UP(name, real_call)                                           \
    (may_open_file(name, AT_FDCWD, NULL, 0, CALLER)                        \
         ? note_opened_file(OWN_CALL(real_call), O_CREAT | O_EXCL, CALLER) \
         : -1)

/* Each of these comes a second time, with 64 in its name. Those with underscores are fortified. */
#define FILE_CALLS(bits)                                                                          \
    INTERPOSE int open##bits(const char *path, int flags, ...) {                                  \
        READ_MODE(mode, flags)                                                                    \
        return open_file("open", AT_FDCWD, path, flags, mode, CALLER);                            \
    }                                                                                             \
    INTERPOSE int openat##bits(int folder, const char *path, int flags, ...) {                    \
        READ_MODE(mode, flags)                                                                    \
        return open_file("openat", folder, path, flags, mode, CALLER);                            \
    }                                                                                             \
    INTERPOSE_UNDECLARED(int, __open##bits##_2, const char *path, int flags) {                    \
        return (flags & O_CREAT) != 0 ? REAL(__open##bits##_2)(path, flags)                       \
                                      : open_file("open", AT_FDCWD, path, flags, 0, CALLER);      \
    }                                                                                             \
    INTERPOSE_UNDECLARED(int, __openat##bits##_2, int folder, const char *path, int flags) {      \
        return (flags & O_CREAT) != 0 ? REAL(__openat##bits##_2)(folder, path, flags)             \
                                      : open_file("openat", folder, path, flags, 0, CALLER);      \
    }                                                                                             \
    INTERPOSE int creat##bits(const char *path, mode_t mode) {                                    \
        return open_file("creat", AT_FDCWD, path, O_CREAT | O_WRONLY | O_TRUNC, mode, CALLER);    \
    }                                                                                             \
    INTERPOSE int mkstemp##bits(char *pattern) {                                                  \
        return MADE_UP("mkstemp", REAL(mkstemp##bits)(pattern));                                  \
    }                                                                                             \
    INTERPOSE int mkostemp##bits(char *pattern, int flags) {                                      \
        return MADE_UP("mkostemp", REAL(mkostemp##bits)(pattern, flags));                         \
    }                                                                                             \
    INTERPOSE int mkstemps##bits(char *pattern, int suffix) {                                     \
        return MADE_UP("mkstemps", REAL(mkstemps##bits)(pattern, suffix));                        \
    }                                                                                             \
    INTERPOSE int mkostemps##bits(char *pattern, int suffix, int flags) {                         \
        return MADE_UP("mkostemps", REAL(mkostemps##bits)(pattern, suffix, flags));               \
    }                                                                                             \
    INTERPOSE ssize_t pread##bits(int descriptor, void *buffer, size_t size, off##bits##_t at) {  \
        return transfer_at(false, descriptor, buffer, size, at, CALLER);                          \
    }                                                                                             \
    INTERPOSE_UNDECLARED(ssize_t, __pread##bits##_chk, int descriptor, void *buffer, size_t size, \
                         off##bits##_t at, size_t room) {                                         \
        check_room(size, room);                                                                   \
        return transfer_at(false, descriptor, buffer, size, at, CALLER);                          \
    }                                                                                             \
    INTERPOSE ssize_t pwrite##bits(int descriptor, const void *bytes, size_t size,                \
                                   off##bits##_t at) {                                            \
        return transfer_at(true, descriptor, (void *)bytes, size, at, CALLER);                    \
    }

/* NOLINTBEGIN(clang-analyzer-valist.Uninitialized): it misses va_start after its first file */
FILE_CALLS()
FILE_CALLS(64)
/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

INTERPOSE int fsync(int descriptor) { return sync_file(false, descriptor, CALLER); }

INTERPOSE int fdatasync(int descriptor) { return sync_file(true, descriptor, CALLER); }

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
