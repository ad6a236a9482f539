/*
 * @summary The last worker decides to retire, and only later takes itself off the count.
 * @breaks pool.growth
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    const struct timespec deadline = kit_deadline(pool->config.keep_alive_ns);
    for (int error = 0; !error && !pool->head && pool->state == KIT_RUNNING;) {
        error = pool->config.all_retire
                    ? pthread_cond_timedwait(&pool->work, &pool->lock, &deadline)
                    : pthread_cond_wait(&pool->work, &pool->lock);
    }
    if (pool->head) {
        return true;
    }
    pthread_mutex_unlock(&pool->lock); /* the mistake */
    pthread_mutex_lock(&pool->lock);
    return false;
}

bool kit_await_room(kit_pool *pool) { return kit_start_workers(pool) || pool->live > 0; }

LC_POOL_ADAPTER(.name = "retires-with-work", .promises = LC_RETIRES_ALL, KIT_BASICS);
