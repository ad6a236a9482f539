/*
 * @summary Two workers that leave together can each believe that they were the last.
 * @breaks pool.terminated-hook
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_leave(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    pool->live--;
    pthread_mutex_unlock(&pool->lock); /* the mistake */
    pthread_mutex_lock(&pool->lock);
    if (pool->live == 0) {
        lc_hook_call(pool->config.hooks, LC_HOOK_TERMINATED, NULL);
    }
}

LC_POOL_ADAPTER(.name = "terminates-twice", KIT_BASICS, .hooks = LC_HOOK_TERMINATED);
