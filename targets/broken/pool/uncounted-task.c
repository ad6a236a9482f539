/*
 * @summary Lets go of the lock between taking a task from the queue and counting it as running.
 * @breaks pool.wait-idle
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_take(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    worker->task = kit_pop(pool);
    pthread_mutex_unlock(&pool->lock); /* the mistake */
    pthread_mutex_lock(&pool->lock);
    pool->running++;
}

LC_POOL_ADAPTER(.name = "uncounted-task", KIT_BASICS, .wait_idle = kit_wait_idle);
