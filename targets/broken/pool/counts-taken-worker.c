/*
 * @summary Grows when no worker is idle, but counts one that an earlier task is waking as idle.
 * @breaks pool.growth
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_announce(kit_pool *pool) {
    /* The mistake: the queued tasks have to be counted too. */
    if (pool->running == pool->live && pool->live < pool->config.max_workers) {
        kit_start_worker(pool);
    }
    pthread_cond_signal(&pool->work);
}

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    const struct timespec retirement = kit_deadline(pool->config.keep_alive_ns);
    bool is_spare = false;
    while (!pool->head && pool->state == KIT_RUNNING && !is_spare) {
        if (pool->live <= pool->config.workers) {
            pthread_cond_wait(&pool->work, &pool->lock);
        } else if (pthread_cond_timedwait(&pool->work, &pool->lock, &retirement) != 0) {
            is_spare = pool->live > pool->config.workers;
        }
    }
    return pool->head != NULL;
}

LC_POOL_ADAPTER(.name = "counts-taken-worker", .promises = LC_GROWS_EAGERLY, KIT_BASICS);
