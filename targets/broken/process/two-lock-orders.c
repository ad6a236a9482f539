/*
 * @summary Submit takes a second lock inside the pool's, and the final tally takes the two the
 * other way round.
 * @breaks process.lock-order
 * @lane tsan helgrind
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static pthread_mutex_t registry_lock = PTHREAD_MUTEX_INITIALIZER;

void kit_announce(kit_pool *pool) {
    pthread_mutex_lock(&registry_lock);
    pthread_cond_signal(&pool->work);
    pthread_mutex_unlock(&registry_lock);
}

void kit_destroy(void *handle) {
    kit_pool *pool = handle;
    kit_shutdown(pool);
    kit_join_workers(pool);
    pthread_mutex_lock(&registry_lock); /* the mistake */
    pthread_mutex_lock(&pool->lock);
    pthread_mutex_unlock(&pool->lock);
    pthread_mutex_unlock(&registry_lock);
    kit_free(pool);
}

LC_POOL_ADAPTER(.name = "two-lock-orders", KIT_BASICS);
