/*
 * @summary Settles only on success, so the waiter of a task that threw waits for good.
 * @breaks future.carries-error
 * @fault task-throws
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

int kit_end(kit_future *future, lc_future_value value) {
    if (value.error == 0) {
        kit_settle(future, LC_CALL_DONE, value);
    }
    return value.error;
}

KIT_ADAPTER("throw-strands-waiter");
