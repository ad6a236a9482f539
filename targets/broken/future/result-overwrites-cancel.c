/*
 * @summary Stores the task's result even if the future was cancelled while it ran.
 * @breaks future.settles-once
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

int kit_end(kit_future *future, lc_future_value value) {
    future->stage = KIT_SETTLED;
    future->outcome = value.error == 0 ? LC_CALL_DONE : LC_CALL_FAILED;
    future->value = value;
    kit_wake_waiters(future);
    return 0;
}

KIT_ADAPTER("result-overwrites-cancel");
