/*
 * @summary Keeps its stop flag in a global, so destroying one pool stops them all.
 * @breaks pool.independent
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static atomic_bool stopping; /* the mistake */

kit_pool *kit_allocate(void) {
    stopping = false;
    return calloc(1, sizeof(kit_pool));
}

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && !stopping) {
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    return pool->head != NULL;
}

void kit_shutdown(void *handle) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    stopping = true;
    kit_wake_all(pool);
    pthread_mutex_unlock(&pool->lock);
}

LC_POOL_ADAPTER(.name = "global-stop-flag", KIT_BASICS);
