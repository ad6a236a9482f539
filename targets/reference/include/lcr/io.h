/*
 * Socket and pipe I/O that answers an interrupt, the thread's token and a deadline, and leaves the
 * descriptor open. Calls return LCR_OK, LCR_TIMED_OUT, LCR_IO_ERROR with errno set, or what a
 * checkpoint returns. A descriptor in blocking mode gets LCR_INVALID: it could block for good.
 *
 * Do not close a descriptor while a call uses it. For that, see channel.h.
 */
#ifndef LCR_IO_H
#define LCR_IO_H

#include <lcr/deadline.h>

#include <poll.h>
#include <sys/socket.h>

LCR_BEGIN_DECLS

lcr_status lcr_set_nonblocking(int descriptor);

/* Reads at least one byte, or none at the end of the input. */
lcr_status lcr_read(int descriptor, void *buffer, size_t size, size_t *received,
                    lcr_deadline deadline);
/*
 * Writes everything. However it ends, `*sent` says how much went out, unless `sent` is NULL. A
 * socket never raises SIGPIPE; a pipe does, as with write.
 */
lcr_status lcr_write(int descriptor, const void *bytes, size_t size, size_t *sent,
                     lcr_deadline deadline);
/* The new descriptor is non-blocking and closes on exec. */
lcr_status lcr_accept(int listener, int *accepted, lcr_deadline deadline);
/* After anything but LCR_OK the attempt may go on in the kernel, so close the socket. */
lcr_status lcr_connect(int descriptor, const struct sockaddr *address, socklen_t length,
                       lcr_deadline deadline);

/* LCR_OK once some `revents` is set. It takes descriptors in any mode; it may run out of memory. */
lcr_status lcr_poll(struct pollfd *set, size_t count, lcr_deadline deadline);

LCR_END_DECLS

#endif
