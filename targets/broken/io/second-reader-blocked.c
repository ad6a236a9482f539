/*
 * @summary Marks the channel closed on interrupt, but wakes none of its other users.
 * @breaks io.channel-closes
 * @sources reference/src
 */
#include "adapters/reference/io_glue.h"
#include "kit/link.h"

#include <lcr/io.h>

static void *open_channel(int descriptor) {
    return lcr_set_nonblocking(descriptor) == LCR_OK ? link_open(descriptor) : NULL;
}

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    io_link *link = channel;
    if (link->flag) {
        return LC_IO_CLOSED;
    }
    const lcr_status status = lcr_read(link->descriptor, buffer, size, &size, LCR_NEVER);
    if (status == LCR_INTERRUPTED) {
        link->flag = true; /* The mistake: only later calls see it. */
    }
    return io_result(status);
}

LC_IO_ADAPTER(.name = "broken/io/second-reader-blocked",
              .promises = LC_CANCEL_IS_KEPT | LC_CANCEL_CLOSES, .open = open_channel,
              .destroy = link_destroy, .read = read_some, .cancel = interrupt_thread,
              .current_thread = current_thread);
