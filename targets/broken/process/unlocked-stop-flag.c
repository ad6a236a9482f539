/*
 * @summary Sets its stop flag outside the lock, so a worker on its way to sleep misses the stop.
 * @breaks process.no-hang
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_shutdown(void *handle) {
    kit_pool *pool = handle;
    pool->state = KIT_DRAINING; /* the mistake */
    kit_wake_all(pool);
}

LC_POOL_ADAPTER(.name = "unlocked-stop-flag", KIT_BASICS);
