/*
 * @summary Decides to cancel, unlocks, and then overwrites a result that came meanwhile.
 * @breaks future.settles-once
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

lc_future_cancel_result kit_mark_cancelled(kit_future *future) {
    if (future->stage == KIT_SETTLED) {
        return LC_FUTURE_REFUSED;
    }
    pthread_mutex_unlock(&future->mutex);
    pthread_mutex_lock(&future->mutex);
    future->stage = KIT_SETTLED;
    future->outcome = LC_CALL_CANCELLED;
    kit_wake_waiters(future);
    return LC_FUTURE_CANCELLED;
}

KIT_ADAPTER("cancel-overwrites-result");
