/*
 * @summary Shuts the socket down and closes it while a reader may be about to use it.
 * @breaks io.no-stale-descriptor
 */
#include "kit/link.h"

static void close_channel(void *channel) {
    io_link *link = channel;
    if (!atomic_exchange(&link->flag, true)) {
        shutdown(link->descriptor, SHUT_RDWR);
        close(link->descriptor); /* The mistake: a reader may have passed its check. */
    }
}

LC_IO_ADAPTER(.name = "broken/io/close-races-read", .open = link_open,
              .destroy = link_destroy_unless_closed, .read = link_read_unless_closed,
              .close = close_channel);
