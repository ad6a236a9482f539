/*
 * @summary Cancels the task when one waiter's time runs out.
 * @breaks future.waiter-leaves-task-alone
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

lc_call_result kit_get_within(void *future, int64_t timeout_ns, lc_future_value *value) {
    const lc_call_result result = kit_await(future, kit_deadline(timeout_ns), value);
    if (result == LC_CALL_TIMED_OUT) {
        kit_cancel(future);
    }
    return result;
}

KIT_ADAPTER("timeout-cancels");
