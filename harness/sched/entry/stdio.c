/*
 * stdio calls write from inside libc, where nothing can interpose. So while faults are armed, a
 * target that opens a file for writing gets a stream whose system calls are made here. libc still
 * does the buffering and the error flags. C++ file streams open and close through these too.
 */
#include "harness/sched/entry/disk.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The stream's lock guards it. */
typedef struct backing {
    FILE *plain; /* owns the descriptor, and is used for nothing else */
    int descriptor;
    const void *opened_at;
    char buffer[];
} backing;

/* The target's call that is under way on this thread, where it is one that is interposed. */
static _Thread_local const void *flushed_at;

/* Takes no step and never stalls: the scheduler cannot see the stream's lock, which is held. */
static offered_call offer_inner(call_kind kind, const char *name, int descriptor, size_t size,
                                const void *site) {
    offered_call call =
        IO_CALL(kind, name, flushed_at != NULL ? flushed_at : site, descriptor, size);
    thread *const self = managed_thread();
    if (self != NULL) {
        HELD_FILE(file, descriptor);
        offer_io(self, &call, &file, false);
    }
    return call;
}

/* As in libc, a short write is followed up, and a failure leaves errno and a short count. */
static size_t write_fully(int descriptor, const char *bytes, size_t size, const void *site) {
    size_t done = 0;
    while (done < size) {
        const offered_call call =
            offer_inner(CALL_WRITE, "stdio's write", descriptor, size - done, site);
        const ssize_t count = call.error != 0 ? fail_with(call.error)
                                              : RAW(write)(descriptor, bytes + done, call.size);
        if (count < 0) {
            break;
        }
        done += (size_t)count;
    }
    return done;
}

static ssize_t write_backing(void *cookie, const char *bytes, size_t size) {
    const backing *const file = cookie;
    return (ssize_t)write_fully(file->descriptor, bytes, size, file->opened_at);
}

static ssize_t read_backing(void *cookie, char *buffer, size_t size) {
    return RAW(read)(((const backing *)cookie)->descriptor, buffer, size);
}

static int seek_backing(void *cookie, off64_t *offset, int whence) {
    *offset = lseek64(((const backing *)cookie)->descriptor, *offset, whence);
    return *offset < 0 ? -1 : 0;
}

static int close_backing(void *cookie) {
    backing *const file = cookie;
    const int error = offer_inner(CALL_CLOSE, "fclose", file->descriptor, 0, file->opened_at).error;
    const int status = RAW(fclose)(file->plain);
    free(file);
    return error != 0 ? fail_with(error) : status;
}

static const char *cookie_mode(const char *mode) {
    if (strchr(mode, '+') == NULL) {
        return mode[0] == 'a' ? "a" : "w";
    }
    return mode[0] == 'a' ? "a+" : "r+";
}

static FILE *expose_to_faults(FILE *plain, const char *mode, const void *site) {
    struct stat status;
    if (plain == NULL || !faults_may_strike(site) || !__fwritable(plain) ||
        strstr(mode, ",ccs=") != NULL || kind_of_file(fileno(plain)) != FILE_ON_DISK ||
        fstat(fileno(plain), &status) != 0) {
        return plain;
    }
    const size_t room = status.st_blksize < BUFSIZ ? (size_t)status.st_blksize : BUFSIZ;
    backing *const file = malloc(sizeof *file + room);
    const cookie_io_functions_t calls = {read_backing, write_backing, seek_backing, close_backing};
    FILE *const stream = file != NULL ? RAW(fopencookie)(file, cookie_mode(mode), calls) : NULL;
    if (stream == NULL) {
        free(file);
        return plain;
    }
    *file = (backing){.plain = plain, .descriptor = fileno(plain), .opened_at = site};
    setvbuf(stream, file->buffer, _IOFBF, room);
    stream->_fileno = file->descriptor; /* for fileno */
    stream->_wide_data = NULL;          /* for freopen, which would follow the marker put here */
    return stream;
}

static FILE *open_stream(FILE *(*really)(const char *, const char *), const char *path,
                         const char *mode, const void *site) {
    if (thread_in_target(site) == NULL) {
        return really(path, mode);
    }
    if (!may_open_file("fopen", AT_FDCWD, path, mode[0] == 'r' ? 0 : O_CREAT, site)) {
        return NULL;
    }
    FILE *const plain = really(path, mode);
    if (plain != NULL) {
        note_opened_file(fileno(plain), site);
    }
    return expose_to_faults(plain, mode, site);
}

INTERPOSE FILE *fopen(const char *path, const char *mode) {
    return open_stream(REAL(fopen), path, mode, CALLER);
}

INTERPOSE FILE *fopen64(const char *path, const char *mode) {
    return open_stream(REAL(fopen64), path, mode, CALLER);
}

INTERPOSE FILE *fdopen(int descriptor, const char *mode) {
    return expose_to_faults(REAL(fdopen)(descriptor, mode), mode, CALLER);
}

/* Where there is something to write, glibc makes this a cancellation point. */
static int flush_with(int (*really)(FILE *), FILE *stream, step_kind kind, const void *site) {
    thread *const self = thread_in_target(site);
    if (self == NULL) {
        return really(stream);
    }
    take_step(self, kind, stream, site);
    if (stream != NULL && cancel_is_due(self) && __fpending(stream) > 0) {
        cancellation_point(self);
    }
    if (kind == STEP_DESCRIPTOR) {
        const int saved = errno;
        note_leads_outside(fileno(stream));
        errno = saved;
    }
    flushed_at = site;
    const int status = really(stream);
    flushed_at = NULL;
    descriptors_changed();
    return status;
}

INTERPOSE int fflush(FILE *stream) { return flush_with(REAL(fflush), stream, STEP_OUTPUT, CALLER); }

INTERPOSE int fclose(FILE *stream) {
    return flush_with(REAL(fclose), stream, STEP_DESCRIPTOR, CALLER);
}

PRINTF_LIKE(2, 0)
static int print_to(int descriptor, const char *format, va_list arguments, const void *site) {
    thread *const self = thread_in_target(site);
    if (self != NULL) {
        take_step(self, STEP_OUTPUT, (const void *)(intptr_t)descriptor, site);
        cancellation_point(self);
        descriptors_changed();
    }
    if (!faults_may_strike(site) || kind_of_file(descriptor) != FILE_ON_DISK) {
        return RAW(vdprintf)(descriptor, format, arguments);
    }
    char *text = NULL;
    const int length = vasprintf(&text, format, arguments);
    if (length < 0) {
        return -1;
    }
    const size_t written = write_fully(descriptor, text, (size_t)length, site);
    free(text);
    return written == (size_t)length ? length : -1;
}

INTERPOSE int vdprintf(int descriptor, const char *format, va_list arguments) {
    return print_to(descriptor, format, arguments, CALLER);
}

INTERPOSE int dprintf(int descriptor, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = print_to(descriptor, format, arguments, CALLER);
    va_end(arguments);
    return length;
}
