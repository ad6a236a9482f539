#include "harness/sched/model/io/faults.h"

#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/disk.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/watch/trace.h"

#include <linux/magic.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

/* On the OS scheduler a stall that ends by itself is brief, since real time is dear. */
#define LONGEST_REAL_STALL (5 * MILLISECOND)
#define LONGEST_DISK_STALL (120 * SECOND)

bool faults_may_strike(const void *site) {
    return thread_in_target(site) != NULL && offers_are_wanted();
}

const void *innermost_target_site(void) {
    STAY_INSIDE(this_thread);
    backtrace_frames stack;
    capture_stack(&stack);
    for (unsigned i = 0; i < stack.count; i++) {
        if (is_target_code(stack.at[i])) {
            return stack.at[i];
        }
    }
    return NULL;
}

static bool is_of_supervisor(int descriptor, const struct stat *status) {
    const sweep_terms *const terms = &sched.record->sweep.terms;
    return (descriptor <= STDERR_FILENO && S_ISFIFO(status->st_mode)) ||
           (status->st_ino == terms->spared_inode && status->st_dev == terms->spared_device);
}

file_kind kind_of_file(int descriptor) {
    struct stat status = {0};
    if (KERNEL(fstat, descriptor, &status) != 0 || is_of_supervisor(descriptor, &status)) {
        return FILE_OTHER;
    }
    if (S_ISSOCK(status.st_mode)) {
        int type = 0;
        KERNEL(getsockopt, descriptor, SOL_SOCKET, SO_TYPE, &type, &(socklen_t){sizeof type});
        return type == SOCK_STREAM ? FILE_STREAM_SOCKET : FILE_OTHER;
    }
    if (S_ISFIFO(status.st_mode)) {
        return FILE_PIPE;
    }
    struct statfs system = {0};
    const bool is_stored = (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) &&
                           KERNEL(fstatfs, descriptor, &system) == 0 &&
                           system.f_type != PROC_SUPER_MAGIC && system.f_type != SYSFS_MAGIC &&
                           system.f_type != CGROUP2_SUPER_MAGIC &&
                           system.f_type != ANON_INODE_FS_MAGIC;
    return is_stored ? FILE_ON_DISK : FILE_OTHER;
}

typedef struct stalled_call {
    const offered_call *call;
    int descriptor;
    unsigned spell;
    uint64_t seen;
    bool cut_off;
} stalled_call;

/* What would wake the call if its peer were silent: a shutdown, or the peer's going away. */
static bool is_cut_off(const stalled_call *stalled) {
    const offered_call *const call = stalled->call;
    if (call->file == FILE_ON_DISK) {
        return false;
    }
    if (call->file == FILE_STREAM_SOCKET && call->kind == CALL_WRITE) {
        return KERNEL(sendto, stalled->descriptor, "", 0, MSG_DONTWAIT | MSG_NOSIGNAL) < 0;
    }
    struct pollfd watched = {.fd = stalled->descriptor, .events = POLLRDHUP};
    KERNEL(ppoll, &watched, 1, &(struct timespec){0});
    return (watched.revents & (call->file == FILE_PIPE ? POLLHUP | POLLERR : POLLRDHUP)) != 0;
}

static bool stall_is_over(blocker *wait) {
    stalled_call *const stalled = wait->state;
    if (kernel_changed_since(&stalled->seen)) {
        stalled->cut_off = is_cut_off(stalled);
    }
    return stalled->cut_off || stalled->spell != fault_spell();
}

static wait_end stall_really(const stalled_call *stalled, int64_t duration_ns) {
    for (int64_t waited = 0; waited < duration_ns; waited += MILLISECOND) {
        if (stalled->spell != fault_spell() || is_cut_off(stalled)) {
            return WAIT_READY;
        }
        if (stalled->call->file == FILE_ON_DISK) {
            raw_sleep(MILLISECOND);
        } else if (RAW(poll)(NULL, 0, 1) < 0) {
            return WAIT_INTERRUPTED;
        }
    }
    return WAIT_TIMED_OUT;
}

/* No program can outlive a disk that never answers, so for one it comes back. */
static int64_t length_of_stall(const offered_call *call) {
    const bool ends =
        call->stall_ns != FOREVER || (sched.options.whole_program && call->file == FILE_ON_DISK);
    if (!ends) {
        return FOREVER;
    }
    if (!sched.options.controlled) {
        return LONGEST_REAL_STALL;
    }
    const int64_t length = call->stall_ns != FOREVER ? call->stall_ns : LONGEST_DISK_STALL;
    sched.record->sweep.run.time_lost_ns += length;
    return length;
}

/* A disk holds a thread against everything. Signals and timeouts do end a wait for a peer. */
static int stall(thread *self, const offered_call *call, held_file *file) {
    hold_file(file);
    const bool on_peer = call->file != FILE_ON_DISK;
    const bool sends = call->kind == CALL_WRITE || call->kind == CALL_CONNECT;
    const int64_t timeout =
        on_peer ? socket_timeout(file->usable, sends ? POLLOUT : POLLIN) : FOREVER;
    const int64_t length = length_of_stall(call);
    const int64_t duration = timeout < length ? timeout : length;

    stalled_call stalled = {.call = call, .descriptor = file->usable, .spell = fault_spell()};
    blocker wait = {.is_ready = stall_is_over,
                    .state = &stalled,
                    .cancel = on_peer ? CANCEL_ACTS : CANCEL_WAITS};
    if (on_peer) {
        wait.on_signal = timeout == FOREVER ? SIGNAL_INTERRUPTS_UNLESS_RESTART : SIGNAL_INTERRUPTS;
    }
    wait_end end = WAIT_READY;
    if (sched.options.controlled) {
        wait.until = deadline_after(duration);
        end = block_on(self, &wait);
    } else {
        WATCHDOG_AWAITS(duration);
        end = stall_really(&stalled, duration);
    }
    if (end == WAIT_INTERRUPTED) {
        return EINTR;
    }
    if (end == WAIT_TIMED_OUT && timeout < length) {
        return EAGAIN;
    }
    return call->kind == CALL_CONNECT && is_cut_off(&stalled) ? ECONNRESET : 0;
}

void offer_io(thread *self, offered_call *call, held_file *file, bool may_wait) {
    check_descriptor_is_open(call->name, call->descriptor, call->site);
    const short direction = call->kind == CALL_WRITE ? POLLOUT : POLLIN;
    const bool was_found_ready = take_readiness(call->descriptor, direction);
    if (call->kind == CALL_CONNECT && is_target_code(call->site)) {
        sched.record->sweep.run.connects = true;
    }
    if (!faults_may_strike(call->site)) {
        return;
    }
    const int saved = errno;
    call->file = kind_of_file(call->descriptor);
    const bool on_disk = call->file == FILE_ON_DISK;
    call->has_peer =
        !on_disk && call->file != FILE_OTHER && !has_trait(call->descriptor, IS_OWN_PAIR);
    call->may_stall = may_wait && (on_disk || (call->has_peer && !was_found_ready));
    if (call->kind == CALL_CLOSE) {
        if (on_disk) {
            disk_offer_close(call);
        }
    } else if (call->kind == CALL_FSYNC) {
        if (on_disk) {
            disk_offer_sync(call);
        }
    } else if (on_disk && call->kind == CALL_WRITE) {
        disk_offer_write(call);
    } else {
        sched_offer(call);
    }
    if (call->error == ECONNRESET) {
        KERNEL(shutdown, call->descriptor, SHUT_RDWR); /* a connection that is reset stays dead */
        kernel_changed();
    }
    if (call->stall_ns > 0) {
        call->error = stall(self, call, file);
    }
    errno = saved;
}

int offer_unnamed_write(thread *self, const char *name, int descriptor, long *size) {
    if (!sched.options.whole_program || !offers_are_wanted() ||
        kind_of_file(descriptor) != FILE_ON_DISK) {
        return 0;
    }
    offered_call call = IO_CALL(CALL_WRITE, name, innermost_target_site(), descriptor,
                                size != NULL ? (size_t)*size : 1);
    HELD_FILE(file, descriptor);
    offer_io(self, &call, &file, false);
    if (size != NULL) {
        *size = (long)call.size;
    }
    return call.error;
}
