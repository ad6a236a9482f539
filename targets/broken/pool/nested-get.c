/*
 * @summary A task that waits for another keeps its worker, even if that is the only one.
 * @breaks pool.starvation
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_finish(kit_worker *worker) {
    *(bool *)lc_task_data(worker->task) = true;
    worker->pool->running--;
    pthread_cond_broadcast(&worker->pool->idle);
}

static bool await_task(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    const bool *done = lc_task_data(task);
    pthread_mutex_lock(&pool->lock);
    while (!*done) {
        pthread_cond_wait(&pool->idle, &pool->lock); /* the mistake */
    }
    pthread_mutex_unlock(&pool->lock);
    return true;
}

LC_POOL_ADAPTER(.name = "nested-get", .promises = LC_TASKS_MAY_SUBMIT, KIT_BASICS,
                .await_task = await_task);
