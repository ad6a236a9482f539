/*
 * @summary wait_idle has `if` for `while`, and so takes any wakeup for the real one.
 * @breaks pool.wait-idle
 * @fault spurious-wakeup
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_wait_idle(void *handle) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    if (pool->queued > 0 || pool->running > 0) { /* the mistake */
        pthread_cond_wait(&pool->idle, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}

LC_POOL_ADAPTER(.name = "waits-once", KIT_BASICS, .wait_idle = kit_wait_idle);
