/*
 * @summary Starts one worker more than it was asked for.
 * @breaks pool.respects-size
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_start_workers(kit_pool *pool) {
    pool->wanted++; /* the mistake */
    bool started = true;
    while (started && pool->live < pool->wanted) {
        started = kit_start_worker(pool);
    }
    return started;
}

LC_POOL_ADAPTER(.name = "extra-worker", KIT_BASICS);
