#include "harness/sched/model/io/transfer.h"
#include "harness/sched/entry/entry.h"

#include <sys/eventfd.h>
#include <sys/uio.h>
#include <unistd.h>

INTERPOSE ssize_t read(int descriptor, void *buffer, size_t size) {
    return transfer_bytes("read", false, descriptor, buffer, size, CALLER);
}

INTERPOSE_UNDECLARED(ssize_t, __read_chk, int descriptor, void *buffer, size_t size, size_t room) {
    check_room(size, room);
    return transfer_bytes("read", false, descriptor, buffer, size, CALLER);
}

INTERPOSE ssize_t write(int descriptor, const void *buffer, size_t size) {
    return transfer_bytes("write", true, descriptor, buffer, size, CALLER);
}

INTERPOSE ssize_t readv(int descriptor, const struct iovec *buffers, int count) {
    return transfer_on_file("readv", false, descriptor, buffers, count, CALLER);
}

INTERPOSE ssize_t writev(int descriptor, const struct iovec *buffers, int count) {
    return transfer_on_file("writev", true, descriptor, buffers, count, CALLER);
}

INTERPOSE int eventfd_read(int descriptor, eventfd_t *value) {
    return transfer_bytes("eventfd_read", false, descriptor, value, sizeof *value, CALLER) < 0 ? -1
                                                                                               : 0;
}

INTERPOSE int eventfd_write(int descriptor, eventfd_t value) {
    return transfer_bytes("eventfd_write", true, descriptor, &value, sizeof value, CALLER) < 0 ? -1
                                                                                               : 0;
}

INTERPOSE ssize_t recv(int descriptor, void *buffer, size_t size, int flags) {
    return receive_from(descriptor, buffer, size, flags, NULL, NULL, CALLER);
}

INTERPOSE_UNDECLARED(ssize_t, __recv_chk, int descriptor, void *buffer, size_t size, size_t room,
                     int flags) {
    check_room(size, room);
    return receive_from(descriptor, buffer, size, flags, NULL, NULL, CALLER);
}

INTERPOSE ssize_t recvfrom(int descriptor, void *buffer, size_t size, int flags,
                           __SOCKADDR_ARG from, socklen_t *from_size) {
    return receive_from(descriptor, buffer, size, flags, from.__sockaddr__, from_size, CALLER);
}

INTERPOSE_UNDECLARED(ssize_t, __recvfrom_chk, int descriptor, void *buffer, size_t size,
                     size_t room, int flags, struct sockaddr *from, socklen_t *from_size) {
    check_room(size, room);
    return receive_from(descriptor, buffer, size, flags, from, from_size, CALLER);
}

INTERPOSE ssize_t recvmsg(int descriptor, struct msghdr *message, int flags) {
    return transfer_on_socket("recvmsg", false, descriptor, message, flags, CALLER);
}

INTERPOSE int recvmmsg(int descriptor, struct mmsghdr *messages, unsigned count, int flags,
                       struct timespec *timeout) {
    return managed_thread() != NULL
               ? transfer_messages(false, descriptor, messages, count, flags, timeout, CALLER)
               : REAL(recvmmsg)(descriptor, messages, count, flags, timeout);
}

INTERPOSE ssize_t send(int descriptor, const void *buffer, size_t size, int flags) {
    return send_to("send", descriptor, buffer, size, flags, NULL, 0, CALLER);
}

INTERPOSE ssize_t sendto(int descriptor, const void *buffer, size_t size, int flags,
                         __CONST_SOCKADDR_ARG to, socklen_t to_size) {
    return send_to("sendto", descriptor, buffer, size, flags, to.__sockaddr__, to_size, CALLER);
}

INTERPOSE ssize_t sendmsg(int descriptor, const struct msghdr *message, int flags) {
    return transfer_on_socket("sendmsg", true, descriptor, (struct msghdr *)message, flags, CALLER);
}

INTERPOSE int sendmmsg(int descriptor, struct mmsghdr *messages, unsigned count, int flags) {
    return managed_thread() != NULL
               ? transfer_messages(true, descriptor, messages, count, flags, NULL, CALLER)
               : REAL(sendmmsg)(descriptor, messages, count, flags);
}
