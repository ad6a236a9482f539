/*
 * @summary The reference library's interruptible calls, which leave the descriptor open.
 * @sources reference/src
 */
#include "io_glue.h"

#include <lcr/io.h>

/* The library refuses a descriptor that blocks. True if it is worth calling again. */
static bool mends(void *channel, lcr_status status) {
    return status == LCR_INVALID && lcr_set_nonblocking(descriptor_of(channel)) == LCR_OK;
}

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    lcr_status status;
    do {
        status = lcr_read(descriptor_of(channel), buffer, size, &(size_t){0}, LCR_NEVER);
    } while (mends(channel, status));
    return io_result(status);
}

static lc_io_result write_all(void *channel, const void *bytes, size_t size) {
    lcr_status status;
    do {
        status = lcr_write(descriptor_of(channel), bytes, size, NULL, LCR_NEVER);
    } while (mends(channel, status));
    return io_result(status);
}

static lc_io_result accept_one(void *channel, int *accepted) {
    lcr_status status;
    do {
        status = lcr_accept(descriptor_of(channel), accepted, LCR_NEVER);
    } while (mends(channel, status));
    return io_result(status);
}

static lc_io_result connect_to(void *channel, const struct sockaddr *address, socklen_t length) {
    lcr_status status;
    do {
        status = lcr_connect(descriptor_of(channel), address, length, LCR_NEVER);
    } while (mends(channel, status));
    return io_result(status);
}

LC_IO_ADAPTER(.name = "reference/io-calls", .promises = LC_TAKES_PIPES | LC_CANCEL_IS_KEPT,
              .open = keep_descriptor, .destroy = drop_descriptor, .read = read_some,
              .write = write_all, .accept = accept_one, .connect = connect_to,
              .cancel = interrupt_thread, .current_thread = current_thread);
