/*
 * @summary Promises to join its workers, and only waits for them to say that they are leaving.
 * @breaks pool.owns-threads
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_join_workers(kit_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    while (pool->live > 0) {
        pthread_cond_wait(&pool->ended, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    for (const kit_worker *worker = pool->workers; worker; worker = worker->next) {
        pthread_detach(worker->thread); /* the mistake */
    }
}

LC_POOL_ADAPTER(.name = "skipped-join", .promises = LC_DESTROY_JOINS, KIT_BASICS);
