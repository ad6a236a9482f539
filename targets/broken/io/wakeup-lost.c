/*
 * @summary Saves the write to its eventfd unless a select is under way.
 * @breaks io.selector-wakes
 */
#include "kit/link.h"

static lc_io_result select_input(void *selector) {
    io_link *link = selector;
    link->flag = true;
    link_await(link, POLLIN);
    link->flag = false;
    link_silence(link);
    return LC_IO_DONE;
}

static void wakeup(void *selector) {
    if (((io_link *)selector)->flag) { /* The mistake: the next select should end too. */
        link_ring(selector);
    }
}

LC_IO_ADAPTER(.name = "broken/io/wakeup-lost", .create_selector = link_open,
              .destroy_selector = link_free, .select = select_input, .wakeup = wakeup);
