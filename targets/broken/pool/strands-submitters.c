/*
 * @summary A stop wakes the workers, but not the submitters that wait for room.
 * @breaks pool.stop-frees-submitters
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_wake_all(kit_pool *pool) {
    pthread_cond_broadcast(&pool->work); /* the mistake: `room` has waiters too */
}

LC_POOL_ADAPTER(.name = "strands-submitters", .promises = LC_REJECTS_AFTER_SHUTDOWN, KIT_BASICS,
                .shutdown = kit_shutdown);
