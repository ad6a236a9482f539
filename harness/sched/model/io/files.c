#include "harness/sched/model/io/files.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/disk.h"
#include "harness/sched/model/io/faults.h"
#include "harness/sched/model/io/inherited.h"
#include "harness/sched/model/time/file_times.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { MEMORY_DEVICES = 1, RANDOM_DEVICE = 8, URANDOM_DEVICE = 9 };

static bool is_nameless(int flags) { return (flags & O_TMPFILE) == O_TMPFILE; }

static bool would_create(int folder, const char *path, int flags) {
    return path == NULL || is_nameless(flags) ||
           ((flags & O_CREAT) != 0 && KERNEL(faccessat, folder, path, F_OK) == -ENOENT);
}

bool may_open_file(const char *name, int folder, const char *path, int flags, const void *site) {
    thread *const self = thread_in_target(site);
    if (self == NULL) {
        return true;
    }
    take_step(self, STEP_DESCRIPTOR, NULL, site);
    cancel_before_call(self);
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

static bool is_random_device(const struct stat *status) {
    return S_ISCHR(status->st_mode) && major(status->st_rdev) == MEMORY_DEVICES &&
           (minor(status->st_rdev) == RANDOM_DEVICE || minor(status->st_rdev) == URANDOM_DEVICE);
}

static void note_kind(int descriptor, int flags, const void *site) {
    struct stat status = {0};
    if (KERNEL(fstat, descriptor, &status) != 0) {
        return;
    }
    if (is_own_pipe(descriptor, &status)) {
        note_descriptor(descriptor, site);
        return;
    }
    if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        note_leads_outside(descriptor);
        add_trait(descriptor, is_random_device(&status) ? GIVES_ENTROPY : 0);
        return;
    }
    add_trait(note_descriptor(descriptor, site), IS_STORED);
    if (status.st_size == 0 && is_target_code(site)) {
        disk_forget(descriptor); /* it may have the inode of a file that is gone */
    }
    if (status.st_size == 0 && (flags & (O_CREAT | O_TRUNC | O_WRONLY | O_RDWR)) != 0) {
        file_times_note_opening(descriptor,
                                (flags & (O_TRUNC | O_EXCL)) != 0 || is_nameless(flags));
    }
}

int note_opened_file(int descriptor, int flags, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL && descriptor >= 0) {
        note_kind(descriptor, flags, site);
    }
    if (self != NULL && is_target_code(site)) {
        cancel_after_call(self);
    }
    return descriptor;
}

static bool would_wait_for_peer(int folder, const char *path, int flags) {
    struct stat status = {0};
    return (flags & (O_NONBLOCK | O_PATH | O_DIRECTORY | O_EXCL)) == 0 &&
           (flags & O_ACCMODE) != O_RDWR && KERNEL(newfstatat, folder, path, &status, 0) == 0 &&
           S_ISFIFO(status.st_mode);
}

/* tee takes nothing out, and tells a FIFO without a writer from one that is only empty. */
static long look_for_writer(const retried_call *call) {
    const int fifo = (int)call->arguments[0];
    int scratch[2] = {-1, -1};
    KERNEL(pipe2, scratch, O_CLOEXEC);
    const long copied = KERNEL(tee, fifo, scratch[1], 1, SPLICE_F_NONBLOCK);
    KERNEL(close, scratch[0]);
    KERNEL(close, scratch[1]);
    return copied != 0 || is_ready_for(fifo, POLLIN) ? fifo : -ENXIO;
}

static void close_unless_kept(const long *descriptor) {
    if (*descriptor >= 0) {
        KERNEL(close, *descriptor);
    }
}

static int open_fifo(thread *self, int folder, const char *path, int flags) {
    struct stat status = {0};
    KERNEL(newfstatat, folder, path, &status, 0);
    retried_call call = {.attempt = attempt_as_given,
                         .number = SYS_openat,
                         .arguments = {folder, (long)path, flags | O_NONBLOCK},
                         .busy = ENXIO,
                         .until = NO_DEADLINE,
                         .on_signal = SIGNAL_INTERRUPTS_UNLESS_RESTART,
                         .on_outside = !is_own_fifo(&status)};
    self->next = (step){STEP_DESCRIPTOR, NULL, self->next.site};
    __attribute__((cleanup(close_unless_kept))) long opened = retry_until_done(self, &call);
    long result = opened;
    if (opened >= 0 && (flags & O_ACCMODE) == O_RDONLY) {
        call.attempt = look_for_writer;
        call.arguments[0] = opened;
        result = retry_until_done(self, &call);
    }
    if (result >= 0) {
        KERNEL(fcntl, result, F_SETFL, flags);
        opened = -1; /* NOLINT(clang-analyzer-deadcode.DeadStores): the cleanup reads it */
    }
    return (int)with_errno(result);
}

int open_file(const char *name, int folder, const char *path, int flags, mode_t mode,
              const void *site) {
    if (!may_open_file(name, folder, path, flags, site)) {
        return -1;
    }
    thread *const self = controlled_thread();
    int descriptor = -1;
    if (self != NULL && would_wait_for_peer(folder, path, flags)) {
        descriptor = open_fifo(self, folder, path, flags);
    } else if (self != NULL && self->route.by_number) {
        descriptor = (int)with_errno(KERNEL(openat, folder, path, flags, mode));
    } else {
        descriptor = folder == AT_FDCWD ? OWN_CALL(REAL(open64)(path, flags, mode))
                                        : OWN_CALL(REAL(openat64)(folder, path, flags, mode));
    }
    return note_opened_file(descriptor, flags, site);
}

ssize_t transfer_at(bool writes, int descriptor, void *buffer, size_t size, off64_t offset,
                    const void *site) {
    offered_call call = writes ? IO_CALL(CALL_WRITE, "pwrite", site, descriptor, size)
                               : IO_CALL(CALL_READ, "pread", site, descriptor, size);
    thread *const self = thread_in_target(site);
    if (self != NULL) {
        take_step(self, writes ? STEP_OUTPUT : STEP_INPUT, (const void *)(intptr_t)descriptor,
                  site);
        cancellation_point(self);
        HELD_FILE(file, descriptor);
        offer_io(self, &call, &file, true);
    }
    if (call.error != 0) {
        return fail_with(call.error);
    }
    const ssize_t count = writes ? OWN_CALL(REAL(pwrite64)(descriptor, buffer, call.size, offset))
                                 : OWN_CALL(REAL(pread64)(descriptor, buffer, size, offset));
    if (writes && count > 0 && controlled_thread() != NULL) {
        file_times_note_change(descriptor);
    }
    return count;
}

int sync_file(bool only_data, int descriptor, const void *site) {
    int (*const really)(int) = only_data ? RAW(fdatasync) : RAW(fsync);
    thread *const self = thread_in_target(site);
    if (self == NULL) {
        return OWN_CALL(really(descriptor));
    }
    take_step(self, STEP_SYNC, (const void *)(intptr_t)descriptor, site);
    cancellation_point(self);
    offered_call call = IO_CALL(CALL_FSYNC, only_data ? "fdatasync" : "fsync", site, descriptor, 0);
    HELD_FILE(file, descriptor);
    offer_io(self, &call, &file, true);
    if (call.error != 0) {
        return fail_with(call.error);
    }
    /* A scenario's files are scratch, and a real sync takes as long as a hundred runs. */
    return !sched.options.whole_program && kind_of_file(file.usable) == FILE_ON_DISK
               ? 0
               : OWN_CALL(really(file.usable));
}

bool may_rename(const void *site) {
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
