/*
 * @summary Cancels by closing the descriptor, which on Linux wakes nobody.
 * @breaks io.cancel-unblocks io.no-stale-descriptor
 */
#include "kit/link.h"

static void cancel(void *channel, void *thread) {
    io_link *link = channel;
    (void)thread;
    if (!atomic_exchange(&link->flag, true)) {
        close(link->descriptor); /* The mistake. */
    }
}

LC_IO_ADAPTER(.name = "broken/io/close-only", .open = link_open,
              .destroy = link_destroy_unless_closed, .read = link_read_unless_closed,
              .cancel = cancel);
