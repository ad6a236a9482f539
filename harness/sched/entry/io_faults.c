/* Tells the faults what an I/O call is aimed at, and acts out what they decide. */
#include "harness/sched/entry/disk.h"

#include <linux/magic.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

/* On the OS scheduler a stall that ends by itself is brief, since real time is dear. */
#define LONGEST_REAL_STALL (5 * MILLISECOND)

static atomic_uint spell;

unsigned fault_spell(void) { return spell; }

void sched_lift_faults(void) { spell++; }

bool faults_may_strike(const void *site) {
    return thread_in_target(site) != NULL && offers_are_wanted();
}

static file_kind look_up_kind(int descriptor) {
    struct stat status;
    if (descriptor <= STDERR_FILENO || fstat(descriptor, &status) != 0) {
        return FILE_OTHER;
    }
    if (S_ISSOCK(status.st_mode)) {
        int type = 0;
        RAW(getsockopt)(descriptor, SOL_SOCKET, SO_TYPE, &type, &(socklen_t){sizeof type});
        return type == SOCK_STREAM ? FILE_STREAM_SOCKET : FILE_OTHER;
    }
    if (S_ISFIFO(status.st_mode)) {
        return FILE_PIPE;
    }
    struct statfs system;
    const bool is_stored = (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) &&
                           fstatfs(descriptor, &system) == 0 && system.f_type != PROC_SUPER_MAGIC &&
                           system.f_type != SYSFS_MAGIC && system.f_type != CGROUP2_SUPER_MAGIC &&
                           system.f_type != ANON_INODE_FS_MAGIC;
    return is_stored ? FILE_ON_DISK : FILE_OTHER;
}

file_kind kind_of_file(int descriptor) {
    const int saved = errno;
    const file_kind kind = look_up_kind(descriptor);
    errno = saved;
    return kind;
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
        return RAW(send)(stalled->descriptor, "", 0, MSG_DONTWAIT | MSG_NOSIGNAL) < 0;
    }
    struct pollfd watched = {.fd = stalled->descriptor, .events = POLLRDHUP};
    RAW(poll)(&watched, 1, 0);
    return (watched.revents & (call->file == FILE_PIPE ? POLLHUP | POLLERR : POLLRDHUP)) != 0;
}

static bool stall_is_over(blocker *wait) {
    stalled_call *const stalled = wait->state;
    if (descriptors_changed_since(&stalled->seen)) {
        stalled->cut_off = is_cut_off(stalled);
    }
    return stalled->cut_off || stalled->spell != spell;
}

static wait_end stall_really(const stalled_call *stalled, int64_t duration_ns) {
    for (int64_t waited = 0; waited < duration_ns; waited += MILLISECOND) {
        if (stalled->spell != spell || is_cut_off(stalled)) {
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

/* A disk holds a thread against everything. Signals and timeouts do end a wait for a peer. */
static int stall(thread *self, const offered_call *call, held_file *file) {
    hold_file(file);
    const bool on_peer = call->file != FILE_ON_DISK;
    const bool sends = call->kind == CALL_WRITE || call->kind == CALL_CONNECT;
    const int64_t timeout =
        on_peer ? socket_timeout(file->usable, sends ? POLLOUT : POLLIN) : FOREVER;
    const bool is_brief = !sched.options.controlled && call->stall_ns != FOREVER;
    const int64_t length = is_brief ? LONGEST_REAL_STALL : call->stall_ns;
    const int64_t duration = timeout < length ? timeout : length;

    stalled_call stalled = {.call = call, .descriptor = file->usable, .spell = spell};
    blocker wait = {.is_ready = stall_is_over, .state = &stalled, .cancellable = on_peer};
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
    if (end == WAIT_CANCELLED || end == WAIT_INTERRUPTED) {
        cancellation_point(self);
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
    if (!faults_may_strike(call->site)) {
        return;
    }
    const int saved = errno;
    call->file = kind_of_file(call->descriptor);
    const bool on_disk = call->file == FILE_ON_DISK;
    call->has_peer = !on_disk && call->file != FILE_OTHER && !is_own_pair(call->descriptor);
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
        RAW(shutdown)(call->descriptor, SHUT_RDWR); /* a connection that is reset stays dead */
        descriptors_changed();
    }
    if (call->stall_ns > 0) {
        call->error = stall(self, call, file);
    }
    errno = saved;
}
