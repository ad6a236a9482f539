/*
 * @summary With a capacity of 0 a submitter waits for a free worker, which never tells it.
 * @breaks pool.saturation
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

/* Only taking a task signals `room`, though here it is a task's end that makes some. */
bool kit_is_full(const kit_pool *pool) {
    return pool->config.capacity > 0 ? pool->queued >= pool->config.capacity
                                     : pool->queued + pool->running >= pool->live;
}

LC_POOL_ADAPTER(.name = "hand-off-never-wakes", .promises = LC_BOUNDED | LC_HANDS_OFF, KIT_BASICS);
