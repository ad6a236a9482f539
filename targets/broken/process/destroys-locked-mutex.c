/*
 * @summary Takes its lock to free the pool, and destroys the lock without releasing it.
 * @breaks process.valid-sync
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_destroy(void *handle) {
    kit_pool *pool = handle;
    kit_shutdown(pool);
    kit_join_workers(pool);
    pthread_mutex_lock(&pool->lock); /* the mistake */
    kit_free(pool);
}

LC_POOL_ADAPTER(.name = "destroys-locked-mutex", KIT_BASICS);
