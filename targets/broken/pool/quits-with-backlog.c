/*
 * @summary A worker leaves as soon as it sees the stop, with tasks still in the queue.
 * @breaks pool.destroy-drains
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && pool->state == KIT_RUNNING) {
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    if (pool->state != KIT_RUNNING) { /* the mistake */
        kit_drop_backlog(pool);
    }
    return pool->head != NULL;
}

LC_POOL_ADAPTER(.name = "quits-with-backlog", .promises = LC_DESTROY_DRAINS, KIT_BASICS);
