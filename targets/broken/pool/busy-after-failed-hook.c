/*
 * @summary When the before hook fails, the task is skipped but still counts as running.
 * @breaks pool.hooks
 * @fault hook-throws
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_serve(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    kit_take(worker);
    pthread_mutex_unlock(&pool->lock);
    const bool vetoed = lc_hook_call(pool->config.hooks, LC_HOOK_BEFORE, worker->task) != 0;
    if (!vetoed) {
        kit_run(worker);
        lc_hook_call(pool->config.hooks, LC_HOOK_AFTER, worker->task);
    }
    pthread_mutex_lock(&pool->lock);
    if (!vetoed) { /* the mistake */
        kit_finish(worker);
    }
    return true;
}

LC_POOL_ADAPTER(.name = "busy-after-failed-hook", KIT_BASICS, .wait_idle = kit_wait_idle,
                .hooks = LC_HOOK_BEFORE | LC_HOOK_AFTER, .hook_throws = LC_THROW_ERROR);
