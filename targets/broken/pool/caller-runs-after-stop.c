/*
 * @summary Applies its caller-runs policy to a full queue before it looks for a stop.
 * @breaks pool.saturation
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

lc_submit_result kit_submit(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    if (kit_is_full(pool)) { /* the mistake */
        pthread_mutex_unlock(&pool->lock);
        lc_task_run(task);
        return LC_ACCEPTED;
    }
    kit_job *job = pool->state == KIT_RUNNING ? kit_new_job(task) : NULL;
    if (job) {
        kit_push(pool, job);
        kit_announce(pool);
    }
    pthread_mutex_unlock(&pool->lock);
    return job ? LC_ACCEPTED : LC_REJECTED;
}

LC_POOL_ADAPTER(.name = "caller-runs-after-stop", .promises = LC_REJECTS_AFTER_SHUTDOWN, KIT_BASICS,
                .shutdown = kit_shutdown, .when_full = LC_FULL_CALLER_RUNS);
