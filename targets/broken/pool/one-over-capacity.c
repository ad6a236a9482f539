/*
 * @summary Promises a bounded queue, and lets one task too many into it.
 * @breaks pool.saturation
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_is_full(const kit_pool *pool) {
    return pool->queued > pool->config.capacity; /* the mistake */
}

LC_POOL_ADAPTER(.name = "one-over-capacity", .promises = LC_BOUNDED, KIT_BASICS);
