/*
 * @summary Can be cancelled until a message begins, then trusts the rest to arrive.
 * @breaks io.cancel-unblocks
 * @fault stuck-io
 */
#include "kit/link.h"

static lc_io_result read_message(void *channel, void *buffer, size_t size) {
    const lc_io_result header = link_read(channel, buffer, 1);
    if (header != LC_IO_DONE) {
        return header;
    }
    return link_receive(channel, (char *)buffer + 1, size - 1); /* The mistake. */
}

LC_IO_ADAPTER(.name = "broken/io/trusts-the-peer", .open = link_open, .destroy = link_destroy,
              .read = read_message, .cancel = link_cancel);
