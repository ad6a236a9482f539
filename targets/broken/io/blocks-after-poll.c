/*
 * @summary Polls for room and then makes a blocking write of more than fits.
 * @breaks io.cancel-unblocks
 */
#include "kit/link.h"

static lc_io_result write_some(void *channel, const void *bytes, size_t size) {
    const io_link *link = channel;
    if (!link_await(link, POLLOUT)) {
        return LC_IO_CANCELLED;
    }
    /* The mistake: no MSG_DONTWAIT. */
    return send(link->descriptor, bytes, size, MSG_NOSIGNAL) < 0 ? LC_IO_FAILED : LC_IO_DONE;
}

LC_IO_ADAPTER(.name = "broken/io/blocks-after-poll", .open = link_open, .destroy = link_destroy,
              .write = write_some, .cancel = link_cancel);
