/*
 * @summary When it cannot allocate a queue node, submit returns with the lock still held.
 * @breaks pool.no-memory
 * @fault no-memory
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

lc_submit_result kit_submit(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    kit_job *job = kit_new_job(task);
    if (!job) {
        return LC_REJECTED; /* the mistake */
    }
    kit_push(pool, job);
    kit_announce(pool);
    pthread_mutex_unlock(&pool->lock);
    return LC_ACCEPTED;
}

LC_POOL_ADAPTER(.name = "returns-holding-lock", KIT_BASICS);
