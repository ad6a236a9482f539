/*
 * @summary Resize only notes the new size, so a backlog waits for the next submit to get workers.
 * @breaks pool.resize
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_resize(void *handle, unsigned workers) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    pool->wanted = workers;
    pthread_cond_broadcast(&pool->work); /* the mistake: no worker is started */
    pthread_mutex_unlock(&pool->lock);
    return true;
}

void kit_announce(kit_pool *pool) {
    kit_start_workers(pool);
    pthread_cond_signal(&pool->work);
}

LC_POOL_ADAPTER(.name = "grows-on-next-submit", KIT_BASICS, .resize = kit_resize);
