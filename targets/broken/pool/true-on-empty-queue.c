/*
 * @summary Counts as terminated once the queue is empty, though tasks still run.
 * @breaks pool.await-termination
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_is_terminated(const kit_pool *pool) {
    return pool->state != KIT_RUNNING && pool->queued == 0; /* the mistake */
}

LC_POOL_ADAPTER(.name = "true-on-empty-queue", KIT_BASICS, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination);
