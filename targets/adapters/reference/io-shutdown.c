/*
 * @summary Plain blocking socket calls under a watch, which shuts the socket down on interrupt.
 * @sources reference/src
 */
#include "io_glue.h"

#include <errno.h>

static void shut_down(void *channel) { shutdown(descriptor_of(channel), SHUT_RDWR); }

static lc_io_result end_watch(lcr_watch *watch, ssize_t result) {
    lcr_watch_end(watch);
    const lcr_status status = lcr_checkpoint();
    return io_result(status == LCR_OK && result < 0 ? LCR_IO_ERROR : status);
}

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    lcr_watch watch;
    lcr_watch_begin(&watch, shut_down, channel);
    return end_watch(&watch, TEMP_FAILURE_RETRY(recv(descriptor_of(channel), buffer, size, 0)));
}

static lc_io_result write_some(void *channel, const void *bytes, size_t size) {
    lcr_watch watch;
    lcr_watch_begin(&watch, shut_down, channel);
    return end_watch(&watch,
                     TEMP_FAILURE_RETRY(send(descriptor_of(channel), bytes, size, MSG_NOSIGNAL)));
}

static lc_io_result accept_one(void *channel, int *accepted) {
    lcr_watch watch;
    lcr_watch_begin(&watch, shut_down, channel);
    *accepted = (int)TEMP_FAILURE_RETRY(accept4(descriptor_of(channel), NULL, NULL, SOCK_CLOEXEC));
    const lc_io_result result = end_watch(&watch, *accepted);
    if (result != LC_IO_DONE && *accepted >= 0) {
        close(*accepted);
    }
    return result;
}

/* There is no connect: shutdown does not wake that of an AF_UNIX socket. */
LC_IO_ADAPTER(.name = "reference/io-shutdown", .promises = LC_CANCEL_IS_KEPT,
              .open = keep_descriptor, .destroy = drop_descriptor, .read = read_some,
              .write = write_some, .accept = accept_one, .cancel = interrupt_thread,
              .current_thread = current_thread);
