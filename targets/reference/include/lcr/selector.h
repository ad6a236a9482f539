/* Waits on many descriptors, in a way that any other thread can end. */
#ifndef LCR_SELECTOR_H
#define LCR_SELECTOR_H

#include <lcr/io.h>

LCR_BEGIN_DECLS

typedef struct lcr_selector lcr_selector;

/* Fails with LCR_NO_MEMORY or LCR_IO_ERROR. */
lcr_status lcr_selector_create(lcr_selector **selector);
/* No call may be under way. Takes NULL. */
void lcr_selector_destroy(lcr_selector *selector);

/*
 * Like lcr_poll, and `*ready` counts the entries with `revents`. After a wakeup it returns LCR_OK
 * though that count may be 0, and after a close LCR_CLOSED.
 */
lcr_status lcr_selector_select(lcr_selector *selector, struct pollfd *set, size_t count,
                               size_t *ready, lcr_deadline deadline);
/* Ends one select that is under way, or else the next. Wakeups that nobody has seen count as one.
 */
void lcr_selector_wakeup(lcr_selector *selector);
/* Ends every select, now and later. The descriptors in the sets stay open. */
void lcr_selector_close(lcr_selector *selector);

LCR_END_DECLS

#endif
