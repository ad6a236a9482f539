/*
 * @summary Skips the signal when no worker sleeps, but reads that count before taking the lock.
 * @breaks pool.runs-accepted
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

typedef struct counting_pool {
    kit_pool base;
    atomic_uint sleepers;
} counting_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(counting_pool)); }

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && pool->state == KIT_RUNNING) {
        ((counting_pool *)pool)->sleepers++;
        pthread_cond_wait(&pool->work, &pool->lock);
        ((counting_pool *)pool)->sleepers--;
    }
    return pool->head != NULL;
}

lc_submit_result kit_submit(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    kit_job *job = kit_new_job(task);
    if (!job) {
        return LC_REJECTED;
    }
    const bool anyone_asleep = ((counting_pool *)pool)->sleepers > 0; /* the mistake */
    pthread_mutex_lock(&pool->lock);
    kit_push(pool, job);
    if (anyone_asleep) {
        kit_announce(pool);
    }
    pthread_mutex_unlock(&pool->lock);
    return LC_ACCEPTED;
}

LC_POOL_ADAPTER(.name = "counts-sleepers-late", KIT_BASICS);
