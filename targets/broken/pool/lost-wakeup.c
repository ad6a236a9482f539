/*
 * @summary Signals before it queues the task, so a worker can look, find nothing and sleep on.
 * @breaks pool.runs-accepted
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

lc_submit_result kit_submit(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    kit_job *job = kit_new_job(task);
    if (!job) {
        return LC_REJECTED;
    }
    pthread_cond_signal(&pool->work); /* the mistake */
    pthread_mutex_lock(&pool->lock);
    kit_push(pool, job);
    pthread_mutex_unlock(&pool->lock);
    return LC_ACCEPTED;
}

LC_POOL_ADAPTER(.name = "lost-wakeup", KIT_BASICS);
