/*
 * @summary Frees the pool once no task is left, while its detached workers are still waking up.
 * @breaks process.no-use-after-free
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_join_workers(kit_pool *pool) {
    kit_wait_idle(pool);
    for (const kit_worker *worker = pool->workers; worker; worker = worker->next) {
        pthread_detach(worker->thread); /* the mistake */
    }
}

LC_POOL_ADAPTER(.name = "worker-outlives-pool", KIT_BASICS);
