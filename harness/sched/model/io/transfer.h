/* Reading and writing. Under control the real call is made only when it cannot block. */
#ifndef HARNESS_SCHED_MODEL_IO_TRANSFER_H
#define HARNESS_SCHED_MODEL_IO_TRANSFER_H

#include <stdbool.h>
#include <sys/socket.h>

/* As readv or writev. */
ssize_t transfer_on_file(const char *name, bool writes, int descriptor, const struct iovec *buffers,
                         long count, const void *site);
ssize_t transfer_bytes(const char *name, bool writes, int descriptor, const void *buffer,
                       size_t size, const void *site);
/* As recvmsg or sendmsg. */
ssize_t transfer_on_socket(const char *name, bool writes, int descriptor, struct msghdr *message,
                           int flags, const void *site);
ssize_t receive_from(int descriptor, void *buffer, size_t size, int flags, struct sockaddr *from,
                     socklen_t *from_size, const void *site);
ssize_t send_to(const char *name, int descriptor, const void *buffer, size_t size, int flags,
                const struct sockaddr *to, socklen_t to_size, const void *site);
/* As recvmmsg or sendmmsg. */
int transfer_messages(bool writes, int descriptor, struct mmsghdr *messages, unsigned count,
                      int flags, const struct timespec *timeout, const void *site);

#endif
