/*
 * @summary After interrupting its tasks, the two-phase stop waits for them without a limit.
 * @breaks pool.bounded-stop
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static bool stop_within(void *handle, int64_t timeout_ns) {
    kit_shutdown(handle);
    while (!kit_await_termination(handle, timeout_ns)) { /* the mistake */
        kit_shutdown_now(handle);
    }
    return true;
}

LC_POOL_ADAPTER(.name = "unbounded-second-wait", KIT_BASICS, .stop_within = stop_within,
                .interrupted = kit_interrupted);
