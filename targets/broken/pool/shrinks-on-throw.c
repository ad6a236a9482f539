/*
 * @summary A task's error ends its worker, and nothing replaces it.
 * @breaks pool.survives-throw
 * @fault task-throws
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_serve(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    kit_take(worker);
    pthread_mutex_unlock(&pool->lock);
    const int error = lc_task_call(worker->task);
    pthread_mutex_lock(&pool->lock);
    kit_finish(worker);
    return error == 0; /* the mistake */
}

LC_POOL_ADAPTER(.name = "shrinks-on-throw", KIT_BASICS, .throws = LC_THROW_ERROR);
