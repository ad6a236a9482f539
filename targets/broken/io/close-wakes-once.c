/*
 * @summary Closes its selector with a plain wakeup, which one select uses up.
 * @breaks io.selector-wakes
 */
#include "kit/link.h"

static lc_io_result select_input(void *selector) {
    link_await(selector, POLLIN);
    link_silence(selector); /* The mistake: after a close the bell must go on ringing. */
    return LC_IO_DONE;
}

LC_IO_ADAPTER(.name = "broken/io/close-wakes-once", .create_selector = link_open,
              .destroy_selector = link_free, .select = select_input, .wakeup = link_ring,
              .close_selector = link_ring);
