/*
 * @summary After a failed thread start it marks the pool without the lock, while earlier workers
 * run.
 * @breaks process.no-race
 * @fault no-thread
 * @lane tsan helgrind
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

#include <sched.h>

bool kit_start_workers(kit_pool *pool) {
    while (pool->live < pool->wanted) {
        if (!kit_start_worker(pool)) {
            pthread_mutex_unlock(&pool->lock);
            pool->wanted = 0; /* the mistake */
            pthread_mutex_lock(&pool->lock);
            return false;
        }
        pthread_mutex_unlock(&pool->lock);
        sched_yield();
        pthread_mutex_lock(&pool->lock);
    }
    return true;
}

LC_POOL_ADAPTER(.name = "race-on-failed-start", KIT_BASICS);
