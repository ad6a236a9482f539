/*
 * @summary Keeps a task's error in the future, and passes it to the uncaught handler too.
 * @breaks future.carries-error
 * @fault task-throws
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

int kit_end(kit_future *future, lc_future_value value) {
    kit_settle(future, value.error == 0 ? LC_CALL_DONE : LC_CALL_FAILED, value);
    return value.error;
}

KIT_ADAPTER("throw-told-twice");
