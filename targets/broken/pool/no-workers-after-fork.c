/*
 * @summary Its fork handlers keep the lock whole, but the child counts its parent's workers.
 * @breaks pool.survives-fork
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static kit_pool *the_pool;

static void lock_pool(void) { pthread_mutex_lock(&the_pool->lock); }

static void unlock_pool(void) { pthread_mutex_unlock(&the_pool->lock); }

static void *create(const lc_pool_config *config) {
    the_pool = kit_create(config);
    if (the_pool) {
        /* The mistake: the child needs workers of its own. */
        pthread_atfork(lock_pool, unlock_pool, unlock_pool);
    }
    return the_pool;
}

LC_POOL_ADAPTER(.name = "no-workers-after-fork", .promises = LC_SURVIVES_FORK,
                .limits = LC_ONE_PER_PROCESS, .create = create, .submit = kit_submit,
                .destroy = kit_destroy);
