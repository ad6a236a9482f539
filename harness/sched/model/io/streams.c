#include "harness/sched/model/io/streams.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/faults.h"
#include "harness/sched/model/io/files.h"
#include "harness/sched/model/offers.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { TABLE_LENGTH = 21 };

static ssize_t (*_Atomic libc_write)(FILE *stream, const void *bytes, ssize_t size);
static ssize_t (*_Atomic libc_read)(FILE *stream, void *bytes, ssize_t size);
static int (*_Atomic libc_close)(FILE *stream);
static atomic_bool is_unknown_libc;

/* The target's call that is under way on this thread, where it is one that is interposed. */
static _Thread_local const void *flushed_at;
static _Thread_local const void *closing_stream_of;

/* Takes no step and never stalls, since the stream's lock is held. */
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
static size_t write_fully(FILE *stream, int descriptor, const char *bytes, size_t size,
                          const void *site) {
    size_t done = 0;
    while (done < size) {
        const offered_call call =
            offer_inner(CALL_WRITE, "stdio's write", descriptor, size - done, site);
        const ssize_t count = call.error != 0 ? fail_with(call.error)
                              : stream != NULL
                                  ? libc_write(stream, bytes + done, (ssize_t)call.size)
                                  : RAW(write)(descriptor, bytes + done, call.size);
        if (count <= 0) {
            break;
        }
        done += (size_t)count;
    }
    return done;
}

static bool is_standard_file(const FILE *stream) {
    return sched.options.whole_program && stream->_fileno <= STDERR_FILENO &&
           managed_thread() != NULL && kind_of_file(stream->_fileno) == FILE_ON_DISK;
}

static const void *site_of(const FILE *stream) {
    if (is_standard_file(stream)) {
        return innermost_target_site();
    }
    const void *const site = stream_opened_at(stream->_fileno);
    return site != NULL ? site : closing_stream_of;
}

static ssize_t read_stream(FILE *stream, void *bytes, ssize_t size) {
    const void *const site = site_of(stream);
    const int error =
        faults_may_strike(site)
            ? offer_inner(CALL_READ, "stdio's read", stream->_fileno, (size_t)size, site).error
            : 0;
    return error != 0 ? fail_with(error) : libc_read(stream, bytes, size);
}

static ssize_t write_stream(FILE *stream, const void *bytes, ssize_t size) {
    const void *const site = site_of(stream);
    if (!faults_may_strike(site)) {
        return libc_write(stream, bytes, size);
    }
    const size_t done = write_fully(stream, stream->_fileno, bytes, (size_t)size, site);
    stream->_flags |= done < (size_t)size ? _IO_ERR_SEEN : 0;
    return (ssize_t)done;
}

static int close_stream(FILE *stream) {
    const void *const site = site_of(stream);
    const int error = faults_may_strike(site)
                          ? offer_inner(CALL_CLOSE, "fclose", stream->_fileno, 0, site).error
                          : 0;
    note_stream(stream->_fileno, NULL);
    const int status = libc_close(stream);
    return error != 0 ? fail_with(error) : status;
}

static bool replace_in(const char *table_name, const void *original, void *replacement) {
    void **const table = dlsym(RTLD_NEXT, table_name);
    for (size_t i = 0; table != NULL && original != NULL && i < TABLE_LENGTH; i++) {
        const uintptr_t page = (uintptr_t)&table[i] & ~((uintptr_t)getpagesize() - 1);
        if (table[i] == original && KERNEL(mprotect, page, 1, PROT_READ | PROT_WRITE) == 0) {
            (void)__atomic_exchange_n(&table[i], replacement, __ATOMIC_SEQ_CST);
            return true;
        }
    }
    return false;
}

static void replace_functions(void) {
    static const char *const tables[] = {"_IO_file_jumps", "_IO_wfile_jumps"};
    libc_write = dlsym(RTLD_NEXT, "_IO_file_write");
    libc_close = dlsym(RTLD_NEXT, "_IO_file_close");
    libc_read = dlsym(RTLD_NEXT, "_IO_file_read");
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        is_unknown_libc |=
            !replace_in(tables[i], libc_write, write_stream) ||
            !replace_in(tables[i], libc_close, close_stream) ||
            (sched.options.whole_program && !replace_in(tables[i], libc_read, read_stream));
    }
}

static void reach_streams(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    STAY_INSIDE(this_thread);
    RAW(pthread_once)(&once, replace_functions);
}

void streams_begin(void) {
    if (sched.options.whole_program && offers_are_wanted()) {
        reach_streams();
    }
}

FILE *expose_to_faults(FILE *stream, const void *site) {
    if (stream != NULL && faults_may_strike(site) &&
        (__fwritable(stream) || sched.options.whole_program) &&
        kind_of_file(fileno(stream)) == FILE_ON_DISK) {
        reach_streams();
        if (is_unknown_libc) {
            refuse_call("a stream under faults, in a libc whose streams lastcall does not know");
        }
        note_stream(fileno(stream), site);
    }
    return stream;
}

bool may_open_stream(const char *name, const char *path, const char *mode, const void *site) {
    return may_open_file(name, AT_FDCWD, path, mode[0] == 'r' ? 0 : O_CREAT, site);
}

FILE *note_opened_stream(FILE *stream, const void *site) {
    if (stream != NULL && thread_in_target(site) != NULL) {
        note_opened_file(fileno(stream), 0, site);
    }
    return expose_to_faults(stream, site);
}

static void forget_call(const int *unused) {
    (void)unused;
    flushed_at = closing_stream_of = NULL;
    kernel_changed();
}

int flush_stream(FILE *stream, bool closes, const void *site) {
    int (*const really)(FILE *) = closes ? REAL(fclose) : REAL(fflush);
    thread *const self = thread_in_target(site);
    if (self == NULL) {
        return really(stream);
    }
    take_step(self, closes ? STEP_DESCRIPTOR : STEP_OUTPUT, stream, site);
    __attribute__((cleanup(forget_call), unused)) const int until_it_returns = 0;
    flushed_at = site;
    /* Afterwards another thread may have the number. */
    if (closes && !sched.traps_calls) {
        closing_stream_of = stream_opened_at(stream->_fileno);
        note_leads_outside(stream->_fileno);
    }
    return really(stream);
}

int print_to_descriptor(int descriptor, const char *format, va_list arguments, const void *site) {
    thread *const self = thread_in_target(site);
    if (self != NULL) {
        take_step(self, STEP_OUTPUT, (const void *)(intptr_t)descriptor, site);
        cancellation_point(self);
        kernel_changed();
    }
    if (!faults_may_strike(site) || kind_of_file(descriptor) != FILE_ON_DISK) {
        return RAW(vdprintf)(descriptor, format, arguments);
    }
    char *text = NULL;
    const int length = vasprintf(&text, format, arguments);
    if (length < 0) {
        return -1;
    }
    const size_t written = write_fully(NULL, descriptor, text, (size_t)length, site);
    free(text);
    return written == (size_t)length ? length : -1;
}
