#include "harness/sched/model/io/transfer.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/faults.h"
#include "harness/sched/model/io/inherited.h"
#include "harness/sched/model/machine.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/time/file_times.h"
#include "harness/sched/turns/members.h"

#include <limits.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <sys/uio.h>
#include <unistd.h>

typedef struct transfer {
    const char *name;
    const void *site;
    int descriptor;
    bool writes;
    bool on_socket; /* one of the send and recv calls */
    int flags;
    struct msghdr *message;
} transfer;

static size_t size_of(const struct msghdr *message) {
    size_t size = 0;
    for (size_t i = 0; i < message->msg_iovlen; i++) {
        size += message->msg_iov[i].iov_len;
    }
    return size;
}

static ssize_t call_libc(const transfer *request, int descriptor, struct msghdr *message,
                         int flags) {
    if (request->on_socket) {
        return request->writes ? REAL(sendmsg)(descriptor, message, flags)
                               : REAL(recvmsg)(descriptor, message, flags);
    }
    const struct iovec *const parts = message->msg_iov;
    if (message->msg_iovlen == 1) {
        return request->writes ? REAL(write)(descriptor, parts->iov_base, parts->iov_len)
                               : REAL(read)(descriptor, parts->iov_base, parts->iov_len);
    }
    return request->writes ? REAL(writev)(descriptor, parts, (int)message->msg_iovlen)
                           : REAL(readv)(descriptor, parts, (int)message->msg_iovlen);
}

/* TSan must not see what libc does with its own buffers, since it does not see libc's locks. */
static ssize_t call_really(const transfer *request, int descriptor, struct msghdr *message,
                           int flags) {
    thread *const self = controlled_thread();
    STAY_INSIDE(self);
    WITH_ALL_SIGNALS_IN_KERNEL(has_trait(request->descriptor, GIVES_SIGNALS) ? self : NULL);
    if (!request->on_socket && flags == MSG_DONTWAIT) {
        return with_errno(
            raw_syscall(request->writes ? SYS_pwritev2 : SYS_preadv2,
                        (const long[]){descriptor, (long)message->msg_iov,
                                       (long)message->msg_iovlen, -1, 0, RWF_NOWAIT}));
    }
    if (self == NULL || !self->route.from_libc) {
        return call_libc(request, descriptor, message, flags);
    }
    if (request->on_socket) {
        return with_errno(request->writes ? KERNEL(sendmsg, descriptor, message, flags)
                                          : KERNEL(recvmsg, descriptor, message, flags));
    }
    return with_errno(request->writes
                          ? KERNEL(writev, descriptor, message->msg_iov, message->msg_iovlen)
                          : KERNEL(readv, descriptor, message->msg_iov, message->msg_iovlen));
}

/* Moves at most `most` bytes, from `offset` on. A part of the whole stays within one buffer. */
static ssize_t call_on_part(const transfer *request, int descriptor, size_t offset, size_t most,
                            int flags) {
    if (offset == 0 && most == size_of(request->message)) {
        return call_really(request, descriptor, request->message, flags);
    }
    const struct iovec *buffer = request->message->msg_iov;
    const struct iovec *const last = buffer + request->message->msg_iovlen - 1;
    for (; buffer < last && offset >= buffer->iov_len; buffer++) {
        offset -= buffer->iov_len;
    }
    const size_t rest = buffer->iov_len - offset;
    struct iovec part = {(char *)buffer->iov_base + offset, rest < most ? rest : most};
    struct msghdr message = {.msg_name = request->message->msg_name,
                             .msg_namelen = request->message->msg_namelen,
                             .msg_iov = &part,
                             .msg_iovlen = 1};
    return call_really(request, descriptor, &message, flags);
}

static ssize_t try_without_blocking(const transfer *request, int descriptor, size_t offset,
                                    size_t most) {
    if (request->on_socket) {
        return call_on_part(request, descriptor, offset, most, request->flags | MSG_DONTWAIT);
    }
    if (!request->writes && is_ready_for(descriptor, POLLIN)) {
        return call_on_part(request, descriptor, offset, most, 0);
    }
    /* Other processes would see O_NONBLOCK too. Not every kind of file knows the flag below. */
    if (has_company()) {
        const ssize_t count = call_on_part(request, descriptor, offset, most, MSG_DONTWAIT);
        if (count >= 0 || errno != EOPNOTSUPP) {
            return count;
        }
        if (!request->writes && most > 0) {
            return fail_with(EAGAIN);
        }
    }
    /* A read that poll does not promise may still end at once, with an error or with no data. */
    WITHOUT_BLOCKING(descriptor);
    return call_on_part(request, descriptor, offset, most, 0);
}

static int option_of(int descriptor, int name) {
    int value = 0;
    KERNEL(getsockopt, descriptor, SOL_SOCKET, name, &value, &(socklen_t){sizeof value});
    return value;
}

/* Whether a call that has moved only this much waits to move more. */
static bool wants_more(const transfer *request, int descriptor, size_t done) {
    return request->writes ||
           ((request->flags & MSG_PEEK) == 0 && option_of(descriptor, SO_TYPE) == SOCK_STREAM &&
            ((request->flags & MSG_WAITALL) != 0 ||
             done < (size_t)option_of(descriptor, SO_RCVLOWAT)));
}

static ssize_t transfer_in_turns(thread *self, const transfer *request, held_file *file,
                                 size_t size) {
    size_t done = 0;
    for (;;) {
        const ssize_t count = try_without_blocking(request, file->usable, done, size - done);
        kernel_changed();
        if (count >= 0) {
            done += (size_t)count;
            if (count == 0 || done >= size || !wants_more(request, file->usable, done)) {
                return (ssize_t)done;
            }
            continue;
        }
        const int error =
            errno != EAGAIN ? errno
                            : await_file(self, file, request->writes ? POLLOUT : POLLIN, done > 0);
        if (error == EINTR && done > 0) {
            forget_interrupted_call(self);
        }
        if (error != 0) {
            return done > 0 ? (ssize_t)done : fail_with(error);
        }
    }
}

static void note_signals_read(struct signalfd_siginfo *signals, size_t count) {
    for (struct signalfd_siginfo *each = signals; each < signals + count; each++) {
        siginfo_t details = {.si_signo = (int)each->ssi_signo, .si_code = each->ssi_code};
        details.si_timerid = (int)each->ssi_tid;
        details.si_overrun = (int)each->ssi_overrun;
        timers_of_signals.taken(&details);
        each->ssi_overrun = (uint32_t)details.si_overrun;
    }
}

/* What the model must add to, or change in, bytes that the kernel has moved. */
static void amend(const transfer *request, size_t count) {
    const int descriptor = request->descriptor;
    const struct iovec *const first = request->message->msg_iov;
    const size_t size = count < first->iov_len ? count : first->iov_len;
    if (request->writes && has_trait(descriptor, IS_STORED)) {
        file_times_note_change(descriptor);
    } else if (!request->writes && has_trait(descriptor, GIVES_ENTROPY)) {
        fill_with_entropy(first->iov_base, size);
    } else if (!request->writes && has_trait(descriptor, GIVES_SIGNALS)) {
        note_signals_read(first->iov_base, size / sizeof(struct signalfd_siginfo));
    }
}

static ssize_t transfer_in_order(thread *self, const transfer *request, held_file *file,
                                 size_t size, bool may_block) {
    if (request->writes) {
        order_before_output(request->descriptor, request->site);
    }
    kernel_changed();
    const bool takes_turns =
        sched.options.controlled && may_block && !has_trait(request->descriptor, IS_STORED);
    const ssize_t count = takes_turns
                              ? transfer_in_turns(self, request, file, size)
                              : call_on_part(request, file->usable, 0, size, request->flags);
    if (!request->writes && count >= 0) {
        order_after_input(request->site);
    }
    if (sched.options.controlled && count > 0) {
        amend(request, (size_t)count);
    }
    return count;
}

static ssize_t perform_as(thread *self, const transfer *request) {
    const int descriptor = request->descriptor;
    const short direction = request->writes ? POLLOUT : POLLIN;
    take_step(self, request->writes ? STEP_OUTPUT : STEP_INPUT, (const void *)(intptr_t)descriptor,
              request->site);
    cancel_before_call(self);
    if (sched.options.whole_program && request->writes && leads_outside(descriptor)) {
        sched_progress();
    }
    /* The supervisor empties the standard streams in its own time, so no run waits on them. */
    const bool is_standard_output = request->writes && descriptor <= STDERR_FILENO &&
                                    leads_outside(descriptor) &&
                                    (!tree_is_wide() || is_supervisors_stream(descriptor));
    const bool may_block = !is_standard_output &&
                           (request->flags & (MSG_DONTWAIT | MSG_ERRQUEUE)) == 0 &&
                           may_block_for(descriptor, direction);
    offered_call call = IO_CALL(request->writes ? CALL_WRITE : CALL_READ, request->name,
                                request->site, descriptor, size_of(request->message));
    call.blocks =
        may_block && faults_may_strike(request->site) && !is_ready_for(descriptor, direction);
    HELD_FILE(file, descriptor);
    offer_io(self, &call, &file, may_block);
    if ((request->flags & MSG_PEEK) != 0) {
        note_readiness(descriptor, POLLIN);
    }
    if (call.error != 0) {
        return fail_with(call.error);
    }
    return transfer_in_order(self, request, &file, call.size, may_block);
}

static ssize_t perform(const transfer *request) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return call_libc(request, request->descriptor, request->message, request->flags);
    }
    const ssize_t count = perform_as(self, request);
    deliver_signals(self); /* such as SIGPIPE */
    cancel_after_call(self);
    if (request->writes && count > 0) {
        step_after_call(request->site);
    }
    return count;
}

ssize_t transfer_on_file(const char *name, bool writes, int descriptor, const struct iovec *buffers,
                         long count, const void *site) {
    if (count < 0 || count > IOV_MAX || (buffers == NULL && count > 0)) {
        return fail_with(buffers != NULL ? EINVAL : EFAULT);
    }
    struct msghdr message = {.msg_iov = (struct iovec *)buffers, .msg_iovlen = (size_t)count};
    return perform(&(transfer){name, site, descriptor, writes, false, 0, &message});
}

ssize_t transfer_bytes(const char *name, bool writes, int descriptor, const void *buffer,
                       size_t size, const void *site) {
    return transfer_on_file(name, writes, descriptor, &(struct iovec){(void *)buffer, size}, 1,
                            site);
}

ssize_t transfer_on_socket(const char *name, bool writes, int descriptor, struct msghdr *message,
                           int flags, const void *site) {
    return message != NULL
               ? perform(&(transfer){name, site, descriptor, writes, true, flags, message})
               : fail_with(EFAULT);
}

ssize_t receive_from(int descriptor, void *buffer, size_t size, int flags, struct sockaddr *from,
                     socklen_t *from_size, const void *site) {
    const bool wants_sender = from != NULL && from_size != NULL;
    struct msghdr message = {.msg_name = from,
                             .msg_namelen = wants_sender ? *from_size : 0,
                             .msg_iov = &(struct iovec){buffer, size},
                             .msg_iovlen = 1};
    const ssize_t count = transfer_on_socket("recv", false, descriptor, &message, flags, site);
    if (count >= 0 && wants_sender) {
        *from_size = message.msg_namelen;
    }
    return count;
}

ssize_t send_to(const char *name, int descriptor, const void *buffer, size_t size, int flags,
                const struct sockaddr *to, socklen_t to_size, const void *site) {
    struct msghdr message = {.msg_name = (void *)to,
                             .msg_namelen = to_size,
                             .msg_iov = &(struct iovec){(void *)buffer, size},
                             .msg_iovlen = 1};
    return transfer_on_socket(name, true, descriptor, &message, flags, site);
}

/* As in the kernel, the timeout is looked at only after each message. */
int transfer_messages(bool writes, int descriptor, struct mmsghdr *messages, unsigned count,
                      int flags, const struct timespec *timeout, const void *site) {
    if (timeout != NULL && !is_valid_duration(timeout)) {
        return fail_with(EINVAL);
    }
    const int64_t began = sched_now();
    unsigned done = 0;
    for (; done < count && done < IOV_MAX; done++) {
        if (done > 0 && timeout != NULL && sched_now() - began >= nanoseconds_of(timeout)) {
            break;
        }
        const bool has_enough = done > 0 && (flags & MSG_WAITFORONE) != 0;
        const ssize_t size = transfer_on_socket(
            writes ? "sendmmsg" : "recvmmsg", writes, descriptor, &messages[done].msg_hdr,
            (flags & ~MSG_WAITFORONE) | (has_enough ? MSG_DONTWAIT : 0), site);
        if (size < 0) {
            return done > 0 ? (int)done : -1;
        }
        messages[done].msg_len = (unsigned)size;
    }
    return (int)done;
}
