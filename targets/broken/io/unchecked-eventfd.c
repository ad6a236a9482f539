/*
 * @summary Does not check eventfd, and poll silently skips the -1.
 * @breaks io.cancel-unblocks
 * @fault no-descriptor
 */
#include "kit/link.h"

static void *open_channel(int descriptor) {
    return link_with_bell(descriptor, eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)); /* The mistake. */
}

LC_IO_ADAPTER(.name = "broken/io/unchecked-eventfd", .open = open_channel, .destroy = link_destroy,
              .read = link_read, .cancel = link_cancel);
