/* Reading and writing. Under control the real call is made only when it cannot block. */
#include "harness/sched/entry/descriptors.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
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

static ssize_t call_really(const transfer *request, int descriptor, struct msghdr *message,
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
    if (!request->writes) {
        return most == 0 || is_ready_for(descriptor, POLLIN)
                   ? call_on_part(request, descriptor, offset, most, 0)
                   : fail_with(EAGAIN);
    }
    const int mode = RAW(fcntl)(descriptor, F_GETFL);
    RAW(fcntl)(descriptor, F_SETFL, mode | O_NONBLOCK);
    const ssize_t count = call_on_part(request, descriptor, offset, most, 0);
    const int saved = errno;
    RAW(fcntl)(descriptor, F_SETFL, mode);
    errno = saved;
    return count;
}

static ssize_t transfer_in_turns(thread *self, const transfer *request, held_file *file,
                                 size_t size) {
    const bool wants_all = request->writes || (request->flags & MSG_WAITALL) != 0;
    size_t done = 0;
    for (;;) {
        const ssize_t count = try_without_blocking(request, file->usable, done, size - done);
        descriptors_changed();
        if (count >= 0) {
            done += (size_t)count;
            if (count == 0 || done >= size || !wants_all) {
                return (ssize_t)done;
            }
            continue;
        }
        const int error =
            errno != EAGAIN ? errno : await_file(self, file, request->writes ? POLLOUT : POLLIN);
        if (error != 0) {
            if (done > 0 && error == EINTR) {
                forget_interrupted_call(self);
            }
            return done > 0 ? (ssize_t)done : fail_with(error);
        }
    }
}

static ssize_t transfer_in_order(thread *self, const transfer *request, held_file *file,
                                 size_t size, bool may_block) {
    if (request->writes) {
        order_before_output(request->descriptor, request->site);
    }
    descriptors_changed();
    const ssize_t count = sched.options.controlled && may_block
                              ? transfer_in_turns(self, request, file, size)
                              : call_on_part(request, file->usable, 0, size, request->flags);
    if (!request->writes && count >= 0) {
        order_after_input(request->site);
    }
    return count;
}

static ssize_t perform_as(thread *self, const transfer *request) {
    const int descriptor = request->descriptor;
    take_step(self, request->writes ? STEP_OUTPUT : STEP_INPUT, (const void *)(intptr_t)descriptor,
              request->site);
    cancellation_point(self);
    if (sched.options.whole_program && request->writes && leads_outside(descriptor)) {
        sched_progress();
    }
    /* The supervisor empties the standard streams in its own time, so a run must not wait on them.
     */
    const bool is_standard_output =
        request->writes && descriptor <= STDERR_FILENO && leads_outside(descriptor);
    const bool may_block =
        !is_standard_output && (request->flags & MSG_DONTWAIT) == 0 && !is_nonblocking(descriptor);
    offered_call call = {.kind = request->writes ? CALL_WRITE : CALL_READ,
                         .name = request->name,
                         .site = request->site,
                         .descriptor = descriptor,
                         .size = size_of(request->message),
                         .blocks = may_block &&
                                   !is_ready_for(descriptor, request->writes ? POLLOUT : POLLIN)};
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
        return call_really(request, request->descriptor, request->message, request->flags);
    }
    const ssize_t count = perform_as(self, request);
    if (request->writes && count > 0) {
        step_after_call(request->site);
    }
    return count;
}

#define ONE_BUFFER(buffer, size) \
    .msg_iov = &(struct iovec){(void *)(buffer), (size)}, .msg_iovlen = 1

static ssize_t on_file(const char *name, bool writes, int descriptor, const struct iovec *buffers,
                       int count, const void *site) {
    if (count < 0 || count > IOV_MAX) {
        return fail_with(EINVAL);
    }
    struct msghdr message = {.msg_iov = (struct iovec *)buffers, .msg_iovlen = (size_t)count};
    return perform(&(transfer){name, site, descriptor, writes, false, 0, &message});
}

static ssize_t receive(int descriptor, void *buffer, size_t size, int flags, struct sockaddr *from,
                       socklen_t *from_size, const void *site) {
    struct msghdr message = {
        .msg_name = from, .msg_namelen = from != NULL ? *from_size : 0, ONE_BUFFER(buffer, size)};
    const ssize_t count =
        perform(&(transfer){"recv", site, descriptor, false, true, flags, &message});
    if (count >= 0 && from != NULL) {
        *from_size = message.msg_namelen;
    }
    return count;
}

INTERPOSE ssize_t read(int descriptor, void *buffer, size_t size) {
    return on_file("read", false, descriptor, &(struct iovec){buffer, size}, 1, CALLER);
}

INTERPOSE ssize_t write(int descriptor, const void *buffer, size_t size) {
    return on_file("write", true, descriptor, &(struct iovec){(void *)buffer, size}, 1, CALLER);
}

INTERPOSE ssize_t readv(int descriptor, const struct iovec *buffers, int count) {
    return on_file("readv", false, descriptor, buffers, count, CALLER);
}

INTERPOSE ssize_t writev(int descriptor, const struct iovec *buffers, int count) {
    return on_file("writev", true, descriptor, buffers, count, CALLER);
}

INTERPOSE int eventfd_read(int descriptor, eventfd_t *value) {
    return on_file("eventfd_read", false, descriptor, &(struct iovec){value, sizeof *value}, 1,
                   CALLER) < 0
               ? -1
               : 0;
}

INTERPOSE int eventfd_write(int descriptor, eventfd_t value) {
    return on_file("eventfd_write", true, descriptor, &(struct iovec){&value, sizeof value}, 1,
                   CALLER) < 0
               ? -1
               : 0;
}

INTERPOSE ssize_t recv(int descriptor, void *buffer, size_t size, int flags) {
    return receive(descriptor, buffer, size, flags, NULL, NULL, CALLER);
}

INTERPOSE ssize_t recvfrom(int descriptor, void *buffer, size_t size, int flags,
                           __SOCKADDR_ARG from, socklen_t *from_size) {
    return receive(descriptor, buffer, size, flags, from.__sockaddr__, from_size, CALLER);
}

INTERPOSE ssize_t recvmsg(int descriptor, struct msghdr *message, int flags) {
    return perform(&(transfer){"recvmsg", CALLER, descriptor, false, true, flags, message});
}

INTERPOSE ssize_t send(int descriptor, const void *buffer, size_t size, int flags) {
    struct msghdr message = {ONE_BUFFER(buffer, size)};
    return perform(&(transfer){"send", CALLER, descriptor, true, true, flags, &message});
}

INTERPOSE ssize_t sendto(int descriptor, const void *buffer, size_t size, int flags,
                         __CONST_SOCKADDR_ARG to, socklen_t to_size) {
    struct msghdr message = {
        .msg_name = (void *)to.__sockaddr__, .msg_namelen = to_size, ONE_BUFFER(buffer, size)};
    return perform(&(transfer){"sendto", CALLER, descriptor, true, true, flags, &message});
}

INTERPOSE ssize_t sendmsg(int descriptor, const struct msghdr *message, int flags) {
    return perform(
        &(transfer){"sendmsg", CALLER, descriptor, true, true, flags, (struct msghdr *)message});
}

/* What _FORTIFY_SOURCE makes of read and recv. */
extern _Noreturn void __chk_fail(void);

ssize_t __read_chk(int descriptor, void *buffer, size_t size, size_t room);
INTERPOSE ssize_t __read_chk(int descriptor, void *buffer, size_t size, size_t room) {
    if (size > room) {
        __chk_fail();
    }
    return on_file("read", false, descriptor, &(struct iovec){buffer, size}, 1, CALLER);
}

ssize_t __recv_chk(int descriptor, void *buffer, size_t size, size_t room, int flags);
INTERPOSE ssize_t __recv_chk(int descriptor, void *buffer, size_t size, size_t room, int flags) {
    if (size > room) {
        __chk_fail();
    }
    return receive(descriptor, buffer, size, flags, NULL, NULL, CALLER);
}
