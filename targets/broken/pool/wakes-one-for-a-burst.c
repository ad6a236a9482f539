/*
 * @summary Signals only when the queue was empty, so a burst of tasks wakes one worker.
 * @breaks pool.uses-workers
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_announce(kit_pool *pool) {
    if (pool->queued == 1) { /* the mistake */
        pthread_cond_signal(&pool->work);
    }
}

LC_POOL_ADAPTER(.name = "wakes-one-for-a-burst", KIT_BASICS);
