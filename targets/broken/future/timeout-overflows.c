/*
 * @summary Adds the timeout to the clock, so a huge one wraps into the past.
 * @breaks future.waiter-leaves-task-alone
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

lcr_deadline kit_deadline(int64_t timeout_ns) {
    return (lcr_deadline){(int64_t)((uint64_t)lcr_now() + (uint64_t)timeout_ns)};
}

KIT_ADAPTER("timeout-overflows");
