/*
 * @summary Tests for a stop under one hold of the lock, and queues the task under the next.
 * @breaks pool.submit-races-stop
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_room(kit_pool *pool) {
    const bool running = pool->state == KIT_RUNNING;
    pthread_mutex_unlock(&pool->lock); /* the mistake */
    pthread_mutex_lock(&pool->lock);
    return running;
}

LC_POOL_ADAPTER(.name = "check-then-queue", .promises = LC_REJECTS_AFTER_SHUTDOWN, KIT_BASICS,
                .shutdown = kit_shutdown);
