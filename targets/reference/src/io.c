/* Each operation tries without blocking, and waits in poll only when the kernel says EAGAIN. */
#include "endpoint.h"
#include "no_cancel.h"

#include <lcr/interrupt.h>

#include <fcntl.h>
#include <unistd.h>

#define CONNECT_RETRY_NS (10 * LCR_MILLISECOND)

static lcr_status await_ready(lcr_endpoint end, short events, lcr_deadline deadline) {
    struct pollfd entry = {.fd = end.descriptor, .events = events};
    return lcr_poll_until_bell(&entry, 1, end.bell, deadline);
}

/* After a system call has failed: LCR_OK once it is worth another try. */
static lcr_status await_retry(lcr_endpoint end, short events, lcr_deadline deadline) {
    if (errno == EINTR) {
        return lcr_checkpoint();
    }
    return errno == EAGAIN ? await_ready(end, events, deadline) : LCR_IO_ERROR;
}

lcr_status lcr_endpoint_read(lcr_endpoint from, void *buffer, size_t size, size_t *received,
                             lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    while (status == LCR_OK) {
        const int cancel_state = no_cancel_begin();
        const ssize_t count = read(from.descriptor, buffer, size);
        no_cancel_end(cancel_state);
        if (count >= 0) {
            *received = (size_t)count;
            break;
        }
        status = await_retry(from, POLLIN, deadline);
    }
    return status;
}

static ssize_t write_some(int descriptor, const void *bytes, size_t size) {
    const int cancel_state = no_cancel_begin();
    ssize_t count = send(descriptor, bytes, size, MSG_NOSIGNAL);
    if (count < 0 && errno == ENOTSOCK) {
        count = write(descriptor, bytes, size);
    }
    no_cancel_end(cancel_state);
    return count;
}

lcr_status lcr_endpoint_write(lcr_endpoint to, const void *bytes, size_t size, size_t *sent,
                              lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    while (status == LCR_OK) {
        const ssize_t count = write_some(to.descriptor, (const char *)bytes + *sent, size - *sent);
        if (count < 0) {
            status = await_retry(to, POLLOUT, deadline);
            continue;
        }
        *sent += (size_t)count;
        if (*sent == size) {
            break;
        }
        /* Through poll, or a fast reader would keep a close and the deadline from being seen. */
        status = lcr_deadline_passed(deadline) ? LCR_TIMED_OUT : await_ready(to, POLLOUT, deadline);
    }
    return status;
}

lcr_status lcr_endpoint_accept(lcr_endpoint listener, int *accepted, lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    while (status == LCR_OK) {
        const int cancel_state = no_cancel_begin();
        *accepted = accept4(listener.descriptor, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
        no_cancel_end(cancel_state);
        if (*accepted >= 0) {
            break;
        }
        if (errno == ECONNABORTED) {
            errno = EAGAIN; /* that client gave up; wait for the next */
        }
        status = await_retry(listener, POLLIN, deadline);
    }
    return status;
}

static lcr_status await_connection(lcr_endpoint from, lcr_deadline deadline) {
    const lcr_status status = await_ready(from, POLLOUT, deadline);
    if (status != LCR_OK) {
        return status;
    }
    int error = 0;
    socklen_t size = sizeof error;
    if (getsockopt(from.descriptor, SOL_SOCKET, SO_ERROR, &error, &size) != 0) {
        return LCR_IO_ERROR;
    }
    errno = error;
    return error == 0 ? LCR_OK : LCR_IO_ERROR;
}

/* Room in the backlog of a local socket is nothing that poll can wait for. */
static lcr_status pause_before_retry(lcr_endpoint from, lcr_deadline deadline) {
    const lcr_deadline retry = lcr_deadline_earlier(deadline, lcr_deadline_after(CONNECT_RETRY_NS));
    const lcr_status status = lcr_poll_until_bell(NULL, 0, from.bell, retry);
    return status == LCR_TIMED_OUT && !lcr_deadline_passed(deadline) ? LCR_OK : status;
}

lcr_status lcr_endpoint_connect(lcr_endpoint from, const struct sockaddr *address, socklen_t length,
                                lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    while (status == LCR_OK) {
        const int cancel_state = no_cancel_begin();
        const int result = connect(from.descriptor, address, length);
        no_cancel_end(cancel_state);
        if (result == 0) {
            break;
        }
        if (errno == EINPROGRESS || errno == EALREADY) {
            return await_connection(from, deadline);
        }
        const bool again = errno == EAGAIN || errno == EINTR;
        status = again ? pause_before_retry(from, deadline) : LCR_IO_ERROR;
    }
    return status;
}

lcr_status lcr_set_nonblocking(int descriptor) {
    const int flags = fcntl(descriptor, F_GETFL);
    const bool set = flags >= 0 && fcntl(descriptor, F_SETFL, flags | O_NONBLOCK) == 0;
    return set ? LCR_OK : LCR_IO_ERROR;
}

static lcr_status check_mode(int descriptor) {
    const int flags = fcntl(descriptor, F_GETFL);
    if (flags < 0) {
        return LCR_IO_ERROR;
    }
    return (flags & O_NONBLOCK) != 0 ? LCR_OK : LCR_INVALID;
}

static lcr_endpoint alone(int descriptor) {
    return (lcr_endpoint){.descriptor = descriptor, .bell = -1};
}

lcr_status lcr_read(int descriptor, void *buffer, size_t size, size_t *received,
                    lcr_deadline deadline) {
    *received = 0;
    const lcr_status status = check_mode(descriptor);
    return status != LCR_OK
               ? status
               : lcr_endpoint_read(alone(descriptor), buffer, size, received, deadline);
}

lcr_status lcr_write(int descriptor, const void *bytes, size_t size, size_t *sent,
                     lcr_deadline deadline) {
    size_t count = 0;
    lcr_status status = check_mode(descriptor);
    if (status == LCR_OK) {
        status = lcr_endpoint_write(alone(descriptor), bytes, size, &count, deadline);
    }
    if (sent != NULL) {
        *sent = count;
    }
    return status;
}

lcr_status lcr_accept(int listener, int *accepted, lcr_deadline deadline) {
    *accepted = -1;
    const lcr_status status = check_mode(listener);
    return status != LCR_OK ? status : lcr_endpoint_accept(alone(listener), accepted, deadline);
}

lcr_status lcr_connect(int descriptor, const struct sockaddr *address, socklen_t length,
                       lcr_deadline deadline) {
    const lcr_status status = check_mode(descriptor);
    return status != LCR_OK ? status
                            : lcr_endpoint_connect(alone(descriptor), address, length, deadline);
}
