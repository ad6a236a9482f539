/*
 * @summary The reference library's interruptible calls, which leave the descriptor open.
 * @sources reference/src
 */
#include "io_glue.h"

#include <lcr/io.h>

static void *open_channel(int descriptor) {
    return lcr_set_nonblocking(descriptor) == LCR_OK ? keep_descriptor(descriptor) : NULL;
}

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    return io_result(lcr_read(descriptor_of(channel), buffer, size, &size, LCR_NEVER));
}

static lc_io_result write_all(void *channel, const void *bytes, size_t size) {
    return io_result(lcr_write(descriptor_of(channel), bytes, size, NULL, LCR_NEVER));
}

static lc_io_result accept_one(void *channel, int *accepted) {
    return io_result(lcr_accept(descriptor_of(channel), accepted, LCR_NEVER));
}

static lc_io_result connect_to(void *channel, const struct sockaddr *address, socklen_t length) {
    return io_result(lcr_connect(descriptor_of(channel), address, length, LCR_NEVER));
}

LC_IO_ADAPTER(.name = "reference/io-calls", .promises = LC_TAKES_PIPES | LC_CANCEL_IS_KEPT,
              .open = open_channel, .destroy = drop_descriptor, .read = read_some,
              .write = write_all, .accept = accept_one, .connect = connect_to,
              .cancel = interrupt_thread, .current_thread = current_thread);
