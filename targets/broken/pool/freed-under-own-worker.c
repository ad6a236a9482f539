/*
 * @summary Destroy from a task spares that worker the join, and frees what it returns to.
 * @breaks pool.destroyed-by-task
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_join_workers(kit_pool *pool) {
    for (const kit_worker *worker = pool->workers; worker; worker = worker->next) {
        if (pthread_equal(worker->thread, pthread_self())) {
            pthread_detach(worker->thread); /* the mistake: nothing keeps the pool alive for it */
        } else {
            pthread_join(worker->thread, NULL);
        }
    }
}

LC_POOL_ADAPTER(.name = "freed-under-own-worker", .promises = LC_TASKS_MAY_DESTROY, KIT_BASICS);
