/*
 * @summary Takes the end of its wait for the end of the read, and does not try again.
 * @breaks io.completes
 */
#include "kit/link.h"

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    const io_link *link = channel;
    if (TEMP_FAILURE_RETRY(recv(link->descriptor, buffer, size, MSG_DONTWAIT)) >= 0) {
        return LC_IO_DONE;
    }
    if (errno != EAGAIN) {
        return LC_IO_FAILED;
    }
    /* The mistake: nothing has been read yet. */
    return link_await(link, POLLIN) ? LC_IO_DONE : LC_IO_CANCELLED;
}

LC_IO_ADAPTER(.name = "broken/io/done-when-ready", .open = link_open, .destroy = link_destroy,
              .read = read_some, .cancel = link_cancel);
