/*
 * @summary Interrupts the running task even when asked not to.
 * @breaks future.cancel-modes
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

lc_future_cancel_result kit_cancel(void *future) { return kit_cancel_interrupting(future); }

KIT_ADAPTER("always-interrupts");
