/*
 * @summary Cancels by setting a status, which a thread blocked in read never looks at.
 * @breaks io.cancel-unblocks
 */
#include "kit/link.h"

static void cancel(void *channel, void *thread) {
    (void)thread;
    ((io_link *)channel)->flag = true; /* The mistake: nothing wakes the reader. */
}

LC_IO_ADAPTER(.name = "broken/io/status-only", .open = link_open, .destroy = link_destroy,
              .read = link_read_unless_closed, .cancel = cancel);
