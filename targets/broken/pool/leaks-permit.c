/*
 * @summary Keeps the permit of a task that returned an error.
 * @breaks pool.bounded-submit
 * @fault task-throws
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

typedef struct permit_pool {
    kit_pool base;
    unsigned taken; /* guarded by base.lock */
} permit_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(permit_pool)); }

bool kit_is_full(const kit_pool *pool) {
    return pool->config.permits > 0 && ((const permit_pool *)pool)->taken >= pool->config.permits;
}

void kit_announce(kit_pool *pool) {
    ((permit_pool *)pool)->taken++;
    pthread_cond_signal(&pool->work);
}

void kit_run(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    if (lc_task_call(worker->task) == 0) { /* the mistake */
        pthread_mutex_lock(&pool->lock);
        ((permit_pool *)pool)->taken--;
        pthread_cond_signal(&pool->room);
        pthread_mutex_unlock(&pool->lock);
    }
}

LC_POOL_ADAPTER(.name = "leaks-permit", .promises = LC_COUNTS_PERMITS, KIT_BASICS,
                .throws = LC_THROW_ERROR);
