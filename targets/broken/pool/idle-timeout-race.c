/*
 * @summary A worker whose idle wait timed out leaves without a last look at the queue.
 * @breaks pool.runs-accepted
 * @fault early-timeout
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    const struct timespec deadline = kit_deadline(7 * KIT_SECOND / 10);
    while (!pool->head && pool->state == KIT_RUNNING) {
        if (pthread_cond_timedwait(&pool->work, &pool->lock, &deadline) != 0) {
            return false; /* the mistake */
        }
    }
    return pool->head != NULL;
}

bool kit_await_room(kit_pool *pool) { return kit_start_workers(pool) || pool->live > 0; }

LC_POOL_ADAPTER(.name = "idle-timeout-race", KIT_BASICS);
